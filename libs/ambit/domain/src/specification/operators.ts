import { refusal } from '../refusal.js';
import type { Condition, PropertyPath, RangeOperator } from './condition.js';
import type { TextOptions } from './fields.js';

const MAX_SEARCH_LENGTH = 1_000;
const NOT_TEXT = /\0|\p{Surrogate}/u;

/** A call on a field, such as `order.status.eq('placed')`. */
export interface Call extends PropertyPath {
  readonly args: readonly unknown[];
  readonly numeric: boolean;
  /** The path of the operand, if that is another field of the same object. */
  readonly other: PropertyPath | undefined;
  /** The condition of the criteria that were given for a collection's items. */
  inner(): Condition;
}

export const not = (part: Condition): Condition => ({ kind: 'not', part });

const OPERATORS: Readonly<Record<string, (call: Call) => Condition>> = {
  isNull,
  isNotNull: (call) => not(isNull(call)),
  eq: (call) =>
    ignoresCase(call) && call.args[0] !== null ? search(call, true, true) : equals(call),
  ne: (call) => not(equals(call)),
  in: (call) => oneOf(call, call.args[0]),
  lt: (call) => range(call, '<'),
  lte: (call) => range(call, '<='),
  gt: (call) => range(call, '>'),
  gte: (call) => range(call, '>='),
  contains: (call) => search(call, false, false),
  startsWith: (call) => search(call, true, false),
  endsWith: (call) => search(call, false, true),
  includes: ({ path, names, args }) => ({
    kind: 'includes',
    path,
    names,
    value: operand(path, args[0]),
  }),
  some: (call) => some(call, call.inner()),
  none: (call) => not(some(call, call.inner())),
  every: (call) => not(some(call, not(call.inner()))),
};

export function conditionOfCall(method: string, call: Call): Condition {
  const operator = Object.hasOwn(OPERATORS, method) ? OPERATORS[method] : undefined;
  if (operator && call.names?.length) return operator(call);
  const known = Object.keys(OPERATORS).join(', ');
  throw invalid(`\`${method}\` is not a test of a field. The tests are: ${known}.`);
}

function isNull({ path, names }: PropertyPath): Condition {
  return { kind: 'null', path, names };
}

function some({ path, names }: PropertyPath, where: Condition): Condition {
  return { kind: 'some', path, names, where };
}

function equals(call: Call): Condition {
  const { other } = call;
  if (other === undefined) return oneOf(call, [call.args[0]]);
  const nulls: Condition = { kind: 'and', parts: [isNull(call), isNull(other)] };
  return { kind: 'or', parts: [comparison(call, '=', other), nulls] };
}

function comparison(
  { path, names, numeric }: Call,
  operator: RangeOperator | '=',
  { path: other, names: otherNames }: PropertyPath,
): Condition {
  return { kind: 'compare', path, names, operator, other, otherNames, numeric };
}

function oneOf({ path, names, numeric }: Call, list: unknown): Condition {
  if (!Array.isArray(list)) throw invalid(`\`${path}.in\` takes an array.`);
  const values = [...list].filter((value) => value !== null).map((value) => operand(path, value));
  const test: Condition = { kind: 'in', path, names, values, numeric };
  if (values.length === list.length) return test;
  const absent = isNull({ path, names });
  return values.length === 0 ? absent : { kind: 'or', parts: [test, absent] };
}

function range(call: Call, operator: RangeOperator): Condition {
  const { path, names, args, numeric, other } = call;
  if (other !== undefined) return comparison(call, operator, other);
  return { kind: 'range', path, names, operator, value: operand(path, args[0]), numeric };
}

function search(call: Call, atStart: boolean, atEnd: boolean): Condition {
  const { path, names } = call;
  const text = operand(path, call.args[0]);
  if (typeof text !== 'string' || text.length > MAX_SEARCH_LENGTH) {
    throw invalid(`A search in ${path} takes text of at most ${MAX_SEARCH_LENGTH} characters.`);
  }
  return {
    kind: 'text',
    path,
    names,
    search: { text, atStart, atEnd, ignoreCase: ignoresCase(call) },
  };
}

function ignoresCase({ args }: Call): boolean {
  return (args[1] as TextOptions | undefined)?.ignoreCase === true;
}

function operand(path: string, value: unknown): unknown {
  if (value == null) {
    throw invalid(
      `${path} is compared with ${value}. Leave the test out if there is no value, or use \`isNull()\`.`,
    );
  }
  if (typeof value === 'function' || typeof value === 'symbol') {
    throw invalid(`${path} can be compared only with a value, or with a field of the same object.`);
  }
  if (typeof value === 'string' && NOT_TEXT.test(value)) {
    throw invalid(`${path} is compared with text that has a NUL or half a surrogate pair.`);
  }
  if (Object.prototype.toString.call(value) !== '[object Date]') return value;
  const time = Number(value);
  if (Number.isNaN(time)) throw invalid(`${path} is compared with an invalid date.`);
  return new Date(time);
}

function invalid(message: string): Error {
  return refusal('INVALID_QUERY', message);
}
