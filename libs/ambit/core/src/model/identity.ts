import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';
import { at, type EntityModel, type Field, type Row } from './model.js';

/** Values of several fields as one string. No stored text contains NUL. */
export function joinKey(key: readonly unknown[]): string {
  return key.length === 1 ? String(key[0]) : key.join('\0');
}

/** What identifies a row by these fields, or `undefined` if one of them has no value. */
export function identityOf(
  model: EntityModel,
  row: Row,
  fields: readonly number[] = model.key,
): string | undefined {
  let identity: string | undefined;
  for (const index of fields) {
    const text = row[index];
    if (text == null) return undefined;
    identity = extended(identity, at(model.fields, index), text);
  }
  return identity;
}

/** As `identityOf`, for values that are in the order of `fields`. */
export function identityOfValues(
  model: EntityModel,
  fields: readonly number[],
  values: Readonly<Row>,
): string | undefined {
  let identity: string | undefined;
  for (let n = 0; n < fields.length; n++) {
    const text = values[n];
    if (text == null) return undefined;
    identity = extended(identity, at(model.fields, at(fields, n)), text);
  }
  return identity;
}

function extended(identity: string | undefined, field: Field, text: string): string {
  const part = field.canonical(text) ?? text;
  return identity === undefined ? part : `${identity}\0${part}`;
}

/** The identity that an entity's key properties spell, if they are all set. */
export function identityOfEntity(model: EntityModel, entity: object): string | undefined {
  const row: Row = [];
  for (const index of model.key) {
    const field = at(model.fields, index);
    const value = field.read(entity);
    if (value == null) return undefined;
    row[index] = field.encode(value);
  }
  return identityOf(model, row);
}

/** A row's id as a user would write it. */
export function idOf(model: EntityModel, row: Row): unknown {
  const value = (index: number): unknown => at(model.fields, index).decode(row[index] ?? null);
  if (model.key.length === 1) return value(at(model.key, 0));
  return Object.fromEntries(model.key.map((index) => [at(model.fields, index).name, value(index)]));
}

/** Names an entity in a message: `Order 10248`. */
export function label(model: EntityModel, entity: object): string {
  const key = model.key.map((index) => at(model.fields, index).read(entity));
  if (key.some((part) => part == null)) return `a new ${model.name}`;
  return `${model.name} ${key.map(show).join(', ')}`;
}

/** The stored form of an id that a caller gave. */
export function keyOfId(model: EntityModel, id: unknown): string[] {
  const composite = model.key.length > 1;
  return model.key.map((index) => {
    const field = at(model.fields, index);
    const value = composite ? partOf(id, field.name, field.read) : id;
    let text: string | undefined;
    let cause: unknown;
    try {
      const stored = value == null ? null : field.encode(value);
      text = stored === null ? undefined : field.canonical(stored);
    } catch (error) {
      cause = error;
    }
    if (text !== undefined) return text;
    const names = model.key.map((part) => at(model.fields, part).name).join(', ');
    const expected = composite ? `an object with ${names}` : `a value that ${names} can hold`;
    throw new AmbitError(
      'INVALID_ID',
      `${show(id)} is not an id of ${model.name}. Give ${expected}.`,
      {
        aggregate: model.name,
        id,
        cause,
      },
    );
  });
}

function partOf(id: unknown, path: string, read: (entity: object) => unknown): unknown {
  if (typeof id !== 'object' || id === null) return undefined;
  return read(id) ?? (id as Record<string, unknown>)[path];
}
