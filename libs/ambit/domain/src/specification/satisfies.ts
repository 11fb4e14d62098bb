import { refusal } from '../refusal.js';
import { inRange, matcher, type Condition, type Test } from './condition.js';
import { asJson, jsonMatcher } from './json.js';
import { compareDecimals, compareText, normalDecimal } from './order.js';
import { reader, type Found } from './read-path.js';
import { searcher } from './search.js';

interface ValueObject {
  equals?(other: unknown): boolean;
  compareTo?(other: unknown): number;
}

/** Evaluates a condition on objects, by the values of their properties. */
export function objectMatcher(condition: Condition): (candidate: unknown) => boolean {
  return matcher<Test, unknown>(condition, (test) => {
    const read = reader(test, test.kind === 'some');
    const readOther =
      test.kind === 'compare' ? reader({ path: test.other, names: test.otherNames }) : undefined;
    const accepts = valueMatcher(test);
    let acceptsJson: ReturnType<typeof jsonMatcher> | undefined;
    return (candidate) => {
      const found = read(candidate);
      if (found.value == null) return test.kind === 'null';
      const other = readOther?.(candidate);
      if (!found.json && !other?.json) return accepts(found.value, other?.value, found.compare);
      acceptsJson ??= jsonMatcher(test);
      return acceptsJson(inJson(found), other && inJson(other));
    };
  });
}

function inJson({ value, json }: Found): unknown {
  return json ? value : asJson(value);
}

function valueMatcher(
  test: Test,
): (value: unknown, other: unknown, order: Found['compare']) => boolean {
  switch (test.kind) {
    case 'null':
      return () => false;
    case 'in':
      return (value) =>
        test.values.some((other) =>
          test.numeric ? compareNumbers(test.path, value, other) === 0 : same(value, other),
        );
    case 'range':
    case 'compare': {
      const { path, operator, numeric } = test;
      return (value, field, order) => {
        const other = test.kind === 'range' ? test.value : field;
        if (other == null) return false;
        if (numeric) return inRange(operator, compareNumbers(path, value, other));
        if (operator === '=') return same(value, other);
        return inRange(operator, order ? order(value, other) : compare(path, value, other));
      };
    }
    case 'text': {
      const found = searcher(test.search);
      return (value) => found(String(value));
    }
    case 'includes':
      return (value) => (value as unknown[]).some((item) => same(item, test.value));
    case 'some': {
      const accepts = objectMatcher(test.where);
      return (value) => (value as unknown[]).some(accepts);
    }
  }
}

function same(a: unknown, b: unknown): boolean {
  if (typeof a !== 'object' || typeof b !== 'object' || !a || !b) return a === b || Object.is(a, b);
  const value: ValueObject = a;
  if (value.equals) return value.equals(b);
  if (value.compareTo) return value.compareTo(b) === 0;
  if (isDate(a) && isDate(b)) return a.getTime() === b.getTime();
  const entries = Object.entries(a);
  if (entries.length === 0 && !ArrayBuffer.isView(a)) {
    const message = `Cannot tell whether two of ${a.constructor?.name} are equal. Give it an \`equals\` method.`;
    throw refusal('INVALID_QUERY', message);
  }
  return (
    entries.length === Object.keys(b).length &&
    entries.every(([name, item]) => same(item, (b as Record<string, unknown>)[name]))
  );
}

function compare(path: string, a: unknown, b: unknown): number {
  if (typeof a === 'string' && typeof b === 'string') return compareText(a, b);
  if (typeof a === 'boolean' || isDate(a)) return Number(a) - Number(b);
  if (typeof a !== 'object') return compareNumbers(path, a, b);
  const order = (a as ValueObject).compareTo?.(b);
  if (order !== undefined) return order;
  const message = `Cannot order the values of ${path}. Give their class a \`compareTo\` method, or use \`asNumber()\`.`;
  throw refusal('INVALID_QUERY', message);
}

function compareNumbers(path: string, a: unknown, b: unknown): number {
  const decimal = (value: unknown): string => {
    const normal = normalDecimal(String(value));
    if (normal !== undefined) return normal;
    throw refusal('INVALID_QUERY', `Cannot compare ${path}: "${String(value)}" is not a number.`);
  };
  return compareDecimals(decimal(a), decimal(b));
}

function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === '[object Date]';
}
