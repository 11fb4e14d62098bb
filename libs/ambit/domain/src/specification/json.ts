import { refusal } from '../refusal.js';
import { inRange, matcher, type Test } from './condition.js';
import { compareDecimals, compareText, normalDecimal } from './order.js';
import { searcher } from './search.js';

/** A key that also names an item of an array. */
export const ARRAY_INDEX = /^(?:0|[1-9]\d{0,8})$/;
/** The strings that `asNumber` reads. JavaScript and PostgreSQL read the pattern alike. */
export const NUMBER_TEXT = /^[+-]?([0-9]+([.][0-9]*)?|[.][0-9]+)([eE][+-]?[0-9]{1,4})?$/;
/** With more digits, a cast to `numeric` could overflow. */
export const MAX_NUMBER_TEXT = 1_000;

const SORTED_TYPES = ['number', 'string', 'boolean', 'object', 'null'] as const;

/**
 * The keys in the end of a path.
 * @param names The whole path as it was written, where a key may have dots of its own.
 */
export function keysOf(end: string, names: readonly string[] = []): string[] {
  const keys: string[] = [];
  let rest = end;
  for (const name of names.toReversed()) {
    if (rest === name) return [name, ...keys];
    if (!rest.endsWith(`.${name}`)) break;
    keys.unshift(name);
    rest = rest.slice(0, -name.length - 1);
  }
  return [...rest.split('.'), ...keys];
}

/** What the JSON of a value has under these keys, or null. */
export function jsonAt(document: unknown, keys: readonly string[]): unknown {
  let value = document;
  for (const key of keys) {
    const holder: unknown = hasToJson(value) ? value.toJSON() : value;
    if (typeof holder !== 'object' || holder === null) return null;
    if (!Object.prototype.propertyIsEnumerable.call(holder, key)) return null;
    value = (holder as Record<string, unknown>)[key];
  }
  return asJson(value);
}

/** A value as it is once stored and read again, so a date is its ISO text. Numbers stay as they are. */
export function asJson(value: unknown): unknown {
  if (['string', 'number', 'bigint', 'boolean'].includes(typeof value)) return value;
  try {
    return JSON.parse(JSON.stringify(value) ?? 'null');
  } catch (error) {
    throw refusal('INVALID_QUERY', `Cannot compare a value as JSON: ${(error as Error).message}`);
  }
}

export function jsonTypeOf(value: unknown): (typeof SORTED_TYPES)[number] {
  if (value === null) return 'null';
  return typeof value === 'bigint' ? 'number' : (typeof value as 'string');
}

/** Sorts numbers, strings, booleans, then objects and arrays as ties, then null. */
export function compareJson(a: unknown, b: unknown): number {
  const [type, other] = [jsonTypeOf(a), jsonTypeOf(b)];
  if (type !== other) return SORTED_TYPES.indexOf(type) - SORTED_TYPES.indexOf(other);
  if (type === 'number') return compareDecimals(decimal(a) as string, decimal(b) as string);
  if (type === 'string') return compareText(a as string, b as string);
  return type === 'boolean' ? Number(a) - Number(b) : 0;
}

/**
 * Evaluates a test on a value from `jsonAt`. A value of another type than the test's fails it.
 * It refuses an operand that no value could be compared with.
 */
export function jsonMatcher(test: Test): (value: unknown, other?: unknown) => boolean {
  switch (test.kind) {
    case 'null':
      return (value) => value === null;
    case 'in': {
      const spell = test.numeric ? numberIn : canonical;
      const wanted = new Set<string | undefined>(
        test.values.map((each) => (test.numeric ? operand(test, each) : canonical(asJson(each)))),
      );
      return (value) => value !== null && wanted.has(spell(value));
    }
    case 'range': {
      if (test.numeric) {
        const bound = operand(test, test.value);
        return (value) => numbersInRange(test, numberIn(value), bound);
      }
      const bound = asJson(test.value);
      if (typeof bound !== 'object') return (value) => scalarsInRange(test, value, bound);
      const message = `${test.path} is in JSON, where only numbers, text, dates and booleans have an order.`;
      throw refusal('INVALID_QUERY', message);
    }
    case 'compare':
      if (test.numeric) return (a, b) => numbersInRange(test, numberIn(a), numberIn(b));
      if (test.operator === '=') return (a, b) => a !== null && canonical(a) === canonical(b);
      return (a, b) => scalarsInRange(test, a, b);
    case 'text': {
      const found = searcher(test.search);
      return (value) => typeof value === 'string' && found(value);
    }
    case 'includes': {
      const wanted = canonical(asJson(test.value));
      return (value) => Array.isArray(value) && value.some((item) => canonical(item) === wanted);
    }
    case 'some': {
      const accepts = matcher<Test, unknown>(test.where, itemMatcher);
      return (value) => Array.isArray(value) && value.some(accepts);
    }
  }
}

function itemMatcher(test: Test): (item: unknown) => boolean {
  const accepts = jsonMatcher(test);
  const keys = keysOf(test.path, test.names);
  const otherKeys = test.kind === 'compare' ? keysOf(test.other, test.otherNames) : undefined;
  return (item) => accepts(jsonAt(item, keys), otherKeys && jsonAt(item, otherKeys));
}

type Ordering = Extract<Test, { operator: unknown }>;

function scalarsInRange({ operator }: Ordering, a: unknown, b: unknown): boolean {
  if (typeof a === 'object' || jsonTypeOf(a) !== jsonTypeOf(b)) return false;
  return inRange(operator, compareJson(a, b));
}

function numbersInRange({ operator }: Ordering, a?: string, b?: string): boolean {
  return a !== undefined && b !== undefined && inRange(operator, compareDecimals(a, b));
}

function numberIn(value: unknown): string | undefined {
  const isNumber =
    typeof value === 'string'
      ? value.length <= MAX_NUMBER_TEXT && NUMBER_TEXT.test(value)
      : jsonTypeOf(value) === 'number';
  return isNumber ? decimal(value) : undefined;
}

function operand({ path }: Test, value: unknown): string {
  const normal = decimal(value);
  if (normal !== undefined) return normal;
  throw refusal('INVALID_QUERY', `Cannot compare ${path}: "${String(value)}" is not a number.`);
}

function decimal(value: unknown): string | undefined {
  return normalDecimal(String(value));
}

/** One text for values that `jsonb` holds to be equal. */
function canonical(value: unknown): string {
  const type = jsonTypeOf(value);
  if (type === 'number') return decimal(value) as string;
  if (type !== 'object') return JSON.stringify(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  const entries = Object.entries(value as object);
  return `{${entries.map(canonical).sort().join()}}`;
}

function hasToJson(value: unknown): value is { toJSON(): unknown } {
  return typeof (value as { toJSON?: unknown } | null | undefined)?.toJSON === 'function';
}
