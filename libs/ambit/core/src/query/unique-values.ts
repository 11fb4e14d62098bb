import { AmbitError } from '../base/ambit-error.js';
import { isObject } from '../base/objects.js';
import { show } from '../base/show.js';
import { at, type EntityModel, type Row, type Stored } from '../model/model.js';
import type { Predicate } from '../model/predicate.js';
import type { UniqueKey } from '../port/unique-key.js';
import { pointerTo } from '../track/pointers.js';
import { comparableOrder, fieldAt, propertyAt } from './bind-field.js';
import { mappedPath } from './getters.js';
import { invalidQuery, unknownField } from './invalid-query.js';

/** Stored values by their fields. `undefined` is the key of a target that has none yet. */
export type Values = ReadonlyMap<number, Stored | undefined>;

/** Binds the values of properties, embedded values and references to the fields that hold them. */
export function bindValues(model: EntityModel, fields: unknown): Values {
  if (!isObject(fields) || Array.isArray(fields))
    throw invalidQuery(`Expected an object with values of ${model.name}, not ${show(fields)}.`);
  const values = new Map<number, Stored | undefined>();
  const take = (name: string, value: unknown): void => {
    if (value === undefined) throw misfit(model, name, value);
    const path = mappedPath(model, name);
    const index = fieldAt(model, path);
    const reference = model.references.find((each) => each.name === path && each.role === 'peer');
    if (index !== undefined) values.set(index, propertyAt(model, path).encode(value));
    else if (reference) {
      const key = pointerTo(reference, value).values;
      reference.fields.forEach((field, n) => values.set(field, value === null ? null : key[n]));
    } else if (isObject(value) && model.fields.some((each) => each.name.startsWith(`${path}.`))) {
      for (const [inner, each] of Object.entries(value)) take(`${path}.${inner}`, each);
    } else throw unknownField(model, path);
  };
  for (const [name, value] of Object.entries(fields)) take(name, value);
  for (const [index, text] of values) {
    const { name, type, canonical } = at(model.fields, index);
    if (text == null) continue;
    const isLabel = type !== 'enum' || canonical(text) !== undefined;
    if (!isLabel || normal(model, index, text) === undefined) throw misfit(model, name, text);
  }
  return values;
}

/** One spelling for the values that the store holds to be equal. */
export function normal(model: EntityModel, index: number, text: Row[number]): Row[number] {
  return text == null ? null : comparableOrder(model, index).normal(text);
}

export function equalTo(values: Values): Predicate {
  const parts = [...values].map(([field, text]): Predicate =>
    text == null ? { kind: 'null', field } : { kind: 'in', field, values: [text] },
  );
  return { kind: 'and', parts };
}

/** The values that every row which meets a predicate has, such as its tenant. */
export function fixedBy(predicate: Predicate | undefined): [number, Stored][] {
  if (predicate?.kind === 'and') return predicate.parts.flatMap(fixedBy);
  if (predicate?.kind === 'null') return [[predicate.field, null]];
  if (predicate?.kind !== 'in' || predicate.values.length !== 1) return [];
  return [[predicate.field, at(predicate.values, 0)]];
}

/** Whether a unique key is made of these values, and holds for a row that has them. */
export function covers({ fields, partial }: UniqueKey, values: Values): boolean {
  if (![...fields, ...(partial?.fields ?? [])].every((field) => values.has(field))) return false;
  const row: Row = [];
  for (const [field, text] of values) row[field] = text;
  return partial?.mayHold(row) ?? true;
}

/** Whether a key that covers the values is sure to refuse a second row, and as soon as it is inserted. */
export function refusesAtOnce(key: UniqueKey, values: Values): boolean {
  if (key.deferrable || (key.isPartial && !key.partial)) return false;
  return key.nullsAreEqual === true || key.fields.every((field) => values.get(field) !== null);
}

function misfit({ name: aggregate }: EntityModel, name: string, value: unknown): AmbitError {
  return new AmbitError('INVALID_VALUE', `${aggregate}.${name} cannot be ${show(value)}.`, {
    aggregate,
  });
}
