import { invalidQuery } from '@ambit/core/internal';
import { JSON_SCALARS, jsonSorts, spelledNumberSql } from '../specification/json-value.js';
import type { Value } from './value.js';

const { number, string, boolean } = JSON_SCALARS;

/** A value inside JSON, as a projection reads it. */
export function jsonValue(sql: string): Value {
  return {
    sql,
    type: 'jsonb',
    nullable: true,
    isJsonPath: true,
    decode: (text) => (text === null ? null : JSON.parse(text)),
  };
}

/** What to sort by, for a value. */
export function sortValuesOf(value: Value): Value[] {
  if (!value.isJsonPath) return [value];
  return jsonSorts(value.sql).map((sort) => ({ ...sort, nullable: true, decode: String }));
}

/** Adds the numbers. Where there is none, it adds the strings that spell one, and gives a string. */
export function jsonSum({ sql }: Value): string {
  const spelled = `sum(${spelledNumberSql(sql)})::text`;
  return `coalesce(to_jsonb(sum(${number(sql)})), to_jsonb(${spelled}), '0')`;
}

export function jsonAverage({ sql }: Value): string {
  return `coalesce(avg(${number(sql)}), avg(${spelledNumberSql(sql)}))`;
}

/** The first or the last of the numbers, strings and booleans, in the order of a sort. */
export function jsonExtreme(name: 'min' | 'max', { sql }: Value): string {
  const ofBooleans = `${name === 'min' ? 'bool_and' : 'bool_or'}(${boolean(sql)})`;
  const byType = [`${name}(${number(sql)})`, `${name}(${string(sql)})`, ofBooleans];
  if (name === 'max') byType.reverse();
  return `coalesce(${byType.map((each) => `to_jsonb(${each})`).join(', ')})`;
}

/** The types offer a collection's methods on an array in JSON, and `count()` could mean either. */
export function refuseAsCollection(value: Value, method: string, args: readonly unknown[]): void {
  if (value.type !== 'jsonb' && value.type !== 'json') return;
  const isAmbiguous = method === 'count' && value.isJsonPath;
  if (!isAmbiguous && (method === 'map' || args.length === 0)) return;
  throw invalidQuery(
    `\`${method}\` cannot be called on JSON. Select the value whole, or use \`sql\`, as in ` +
      '`jsonb_array_length(${…})` for its items and `count(${…})` for the rows that have it.',
  );
}
