import { refusal } from '../refusal.js';
import type { Condition, RangeOperator } from './condition.js';
import type { TextOptions } from './fields.js';

const MAX_SEARCH_LENGTH = 1_000;
const NOT_TEXT = /\0|\p{Surrogate}/u;

/** A call on a field, such as `order.status.eq('placed')`. */
export interface Call {
  readonly path: string;
  readonly args: readonly unknown[];
  readonly numeric: boolean;
  /** The path of the operand, if that is another field of the same object. */
  readonly other: string | undefined;
  /** The condition of the criteria that were given for a collection's items. */
  inner(): Condition;
}

export const not = (part: Condition): Condition => ({ kind: 'not', part });

const OPERATORS: Readonly<Record<string, (call: Call) => Condition>> = {
  isNull: ({ path }) => ({ kind: 'null', path }),
  isNotNull: ({ path }) => not({ kind: 'null', path }),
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
  includes: ({ path, args }) => ({ kind: 'includes', path, value: operand(path, args[0]) }),
  some: ({ path, inner }) => ({ kind: 'some', path, where: inner() }),
  none: ({ path, inner }) => not({ kind: 'some', path, where: inner() }),
  every: ({ path, inner }) => not({ kind: 'some', path, where: not(inner()) }),
};

export function conditionOfCall(method: string, call: Call): Condition {
  const operator = Object.hasOwn(OPERATORS, method) ? OPERATORS[method] : undefined;
  if (operator && call.path) return operator(call);
  const known = Object.keys(OPERATORS).join(', ');
  throw invalid(`\`${method}\` is not a test of a field. The tests are: ${known}.`);
}

function equals(call: Call): Condition {
  const { path, other, numeric } = call;
  if (other === undefined) return oneOf(call, [call.args[0]]);
  const nulls = [path, other].map((each): Condition => ({ kind: 'null', path: each }));
  const same: Condition = { kind: 'compare', path, operator: '=', other, numeric };
  return { kind: 'or', parts: [same, { kind: 'and', parts: nulls }] };
}

function oneOf({ path, numeric }: Call, list: unknown): Condition {
  if (!Array.isArray(list)) throw invalid(`\`${path}.in\` takes an array.`);
  const values = [...list].filter((value) => value !== null).map((value) => operand(path, value));
  const test: Condition = { kind: 'in', path, values, numeric };
  if (values.length === list.length) return test;
  const isNull: Condition = { kind: 'null', path };
  return values.length === 0 ? isNull : { kind: 'or', parts: [test, isNull] };
}

function range({ path, args, numeric, other }: Call, operator: RangeOperator): Condition {
  if (other !== undefined) return { kind: 'compare', path, operator, other, numeric };
  return { kind: 'range', path, operator, value: operand(path, args[0]), numeric };
}

function search(call: Call, atStart: boolean, atEnd: boolean): Condition {
  const { path } = call;
  const text = operand(path, call.args[0]);
  if (typeof text !== 'string' || text.length > MAX_SEARCH_LENGTH) {
    throw invalid(`A search in ${path} takes text of at most ${MAX_SEARCH_LENGTH} characters.`);
  }
  return { kind: 'text', path, search: { text, atStart, atEnd, ignoreCase: ignoresCase(call) } };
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
