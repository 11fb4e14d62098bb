import { normalDecimal, type Test } from '@ambit/domain/internal';
import { show } from '../base/show.js';
import {
  at,
  type EntityModel,
  type Field,
  type ForeignKey,
  type Reference,
} from '../model/model.js';
import type { Predicate } from '../model/predicate.js';
import { checkEnumPair, checkEnumRange } from './enum-order.js';
import { invalidQuery, unknownField } from './invalid-query.js';
import { valueOrderOf, type ValueOrder } from './value-order.js';

const SEARCHABLE_ARRAYS = ['_text', '_varchar', '_int2', '_int4', '_int8', '_bool', '_enum'];

/**
 * Binds a test to one field, and puts its operands in their stored form.
 * @param field The property whose values the operands are, which may be the key of a target.
 */
export function bindField(model: EntityModel, index: number, field: Field, test: Test): Predicate {
  const name = `${model.name}.${at(model.fields, index).name}`;
  if (test.kind === 'null') return { kind: 'null', field: index };
  if (test.kind === 'some')
    throw invalidQuery(`${name} is a column, not a collection of children.`);
  if (test.kind === 'includes') {
    if (!SEARCHABLE_ARRAYS.includes(field.type)) {
      throw invalidQuery(
        `\`includes\` needs an array of text or integers, and ${name} is not one.`,
      );
    }
    return { kind: 'includes', field: index, value: encode(name, field, [test.value]) };
  }
  const order = comparableOrder(model, index);
  if (test.kind === 'compare') return bindComparison(model, index, field, test);
  if (test.kind === 'text') {
    if (order.kind === 'text' || order.kind === 'label') {
      return { kind: 'text', field: index, search: test.search };
    }
    throw invalidQuery(`Cannot search ${name} for text: its type is ${field.type}.`);
  }
  const stored = (value: unknown): string =>
    test.numeric ? numberText(name, order, value) : operandText(name, field, order, test, value);
  if (test.kind === 'in') {
    const values = test.values.map(stored).filter((text) => canHold(field, order, text));
    return { kind: 'in', field: index, values };
  }
  const value = stored(test.value);
  if (order.normal(value) === undefined) throw misfit(name, field, test.value);
  checkEnumRange(model, at(model.fields, index), test.operator, value);
  return { kind: 'range', field: index, operator: test.operator, value };
}

/** The field at a path, which may lead through a reference to a part of its key. */
export function fieldAt(model: EntityModel, path: string): number | undefined {
  const own = model.fields.findIndex(({ name, virtual }) => name === path && !virtual);
  if (own >= 0) return own;
  const reference = model.references.find(({ name }) => path.startsWith(`${name}.`));
  return reference && keyField(reference, path.slice(reference.name.length + 1));
}

/** The property at a path that `fieldAt` knows. A target's key has its own transformer and type. */
export function propertyAt(model: EntityModel, path: string): Field {
  const own = at(model.fields, fieldAt(model, path) as number);
  if (own.name === path && !own.virtual) return own;
  const reference = model.references.find(({ name }) => path.startsWith(`${name}.`)) as Reference;
  return propertyAt(reference.target, path.slice(reference.name.length + 1));
}

export function keyField(
  { fields, target, targetFields }: ForeignKey,
  path: string,
): number | undefined {
  return fields[
    targetFields.findIndex(
      (index) => at(target.fields, index).name === path && !at(target.fields, index).virtual,
    )
  ];
}

function bindComparison(
  model: EntityModel,
  index: number,
  property: Field,
  test: Test & { kind: 'compare' },
): Predicate {
  const other = fieldAt(model, test.other);
  if (other === undefined) throw unknownField(model, test.other);
  checkComparison([model, index], [model, other], test, property);
  return { kind: 'compare', field: index, operator: test.operator, other };
}

type Side = readonly [model: EntityModel, field: number];

/** Refuses to compare two fields where memory and the server could differ. */
export function checkComparison(
  [model, index]: Side,
  [otherModel, other]: Side,
  { numeric, operator }: Test & { kind: 'compare' },
  property: Field = at(model.fields, index),
): void {
  const [a, b] = [at(model.fields, index), at(otherModel.fields, other)];
  const kinds = [comparableOrder(model, index).kind, comparableOrder(otherModel, other).kind];
  const exact = kinds.every((kind) => kind === 'integer' || kind === 'decimal');
  if (a.type !== b.type && !exact && !kinds.every((kind) => kind === 'text')) {
    throw invalidQuery(
      `Cannot compare ${model.name}.${a.name}, of type ${a.type}, with ${b.name}, of type ${b.type}.`,
    );
  }
  if (operator !== '=') checkEnumPair(model, a, b);
  if (exact && !numeric && holdsAsGiven(property, '1'))
    throw digitsAsText(`${model.name}.${a.name}`, a);
}

function digitsAsText(name: string, field: Field): Error {
  return invalidQuery(
    `${name} holds a number as text. Compare it through \`${field.name}.asNumber()\`.`,
  );
}

/** How a field's values compare, or a refusal if memory and the server could differ on that. */
export function comparableOrder(model: EntityModel, index: number): ValueOrder {
  const field = at(model.fields, index);
  const order = valueOrderOf(field);
  if (order) return order;
  throw invalidQuery(
    `A specification cannot compare or sort ${model.name}.${field.name}, whose type is ` +
      `${field.type}. Use \`whereSql\` or \`orderBy\` on a projection.`,
  );
}

function operandText(
  name: string,
  field: Field,
  order: ValueOrder,
  test: Test,
  value: unknown,
): string {
  // `isSatisfiedBy` knows no mapping, so it would take these digits for text: '10' < '9'.
  const digits = order.kind === 'decimal' || (order.kind === 'integer' && test.kind === 'range');
  if (digits && typeof value === 'string' && holdsAsGiven(field, value)) {
    throw digitsAsText(name, field);
  }
  try {
    return encode(name, field, value);
  } catch (error) {
    // A column of integers refuses to store 1.5, but can be compared with it.
    if (order.kind === 'integer' && typeof value === 'number') return String(value);
    throw error;
  }
}

function holdsAsGiven(field: Field, text: string): boolean {
  try {
    return field.encode(text) === text && typeof field.decode(text) === 'string';
  } catch {
    return false;
  }
}

function numberText(name: string, order: ValueOrder, value: unknown): string {
  if (!['integer', 'decimal', 'float'].includes(order.kind)) {
    throw invalidQuery(`\`asNumber\` needs a column of numbers, and ${name} is not one.`);
  }
  if (normalDecimal(String(value)) !== undefined) return String(value);
  throw invalidQuery(`${name} is compared with ${show(value)}, which is not a number.`);
}

function canHold(field: Field, order: ValueOrder, text: string): boolean {
  if (order.normal(text) === undefined) return false;
  return field.type !== 'enum' || field.canonical(text) !== undefined;
}

function encode(name: string, field: Field, value: unknown): string {
  let text: string | null;
  try {
    text = field.encode(value);
  } catch (cause) {
    throw misfit(name, field, value, cause);
  }
  if (text === null) throw misfit(name, field, value);
  return text;
}

function misfit(name: string, field: Field, value: unknown, cause?: unknown): Error {
  const message = `${name}, of type ${field.type}, cannot be compared with ${show(value)}.`;
  return invalidQuery(message, cause);
}
