import { ARRAY_INDEX, MAX_NUMBER_TEXT, NUMBER_TEXT } from '@ambit/domain/internal';
import { textArray } from '../values/to-text.js';
import type { Statement } from './statement.js';

const UNSTORABLE = /\0|\p{Surrogate}/u;

/** A column as `jsonb`. */
export function jsonbOf(type: string, column: string): string {
  return type === 'jsonb' ? column : `to_jsonb(${column})`;
}

/** The `jsonb` under these keys, or SQL's null. It is spelled as an index on `a -> 'b'` is. */
export function jsonPathSql(json: string, keys: readonly string[], statement: Statement): string {
  if (keys.some((key) => UNSTORABLE.test(key))) return `(case when false then ${json} end)`;
  // Only `#>` takes digits both as a key and as a place in an array.
  const steps = keys.map((key) =>
    ARRAY_INDEX.test(key)
      ? ` #> ${statement.bind(textArray([key]), 'text[]')}`
      : ` -> ${statement.bind(key, 'text')}`,
  );
  return `(${json}${steps.join('')})`;
}

/** For each type that has an order, the SQL value of a `jsonb`. It is null for any other type. */
export const JSON_SCALARS = {
  number: (json: string): string => ifType(json, 'number', `${json}::numeric`),
  string: (json: string): string => `(${ifType(json, 'string', `${json} #>> '{}'`)} collate "C")`,
  boolean: (json: string): string => ifType(json, 'boolean', `${json}::bool`),
};

/** The number that a JSON string spells, or null. */
export function spelledNumberSql(json: string): string {
  const text = JSON_SCALARS.string(json);
  const isNumber = `length(${text}) <= ${MAX_NUMBER_TEXT} and ${text} ~ '${NUMBER_TEXT.source}'`;
  return `(case when ${isNumber} then ${text}::numeric end)`;
}

/** Two values that sort `jsonb` as `compareJson` does. The server's own order goes by its locale. */
export function jsonSorts(json: string): { sql: string; type: string }[] {
  const text = `(${json} #>> '{}')`;
  const others = `when 'string' then 'a' || ${text} when 'boolean' then 'b' || ${text} when 'object' then 'c' when 'array' then 'c'`;
  return [
    { sql: JSON_SCALARS.number(json), type: 'numeric' },
    { sql: `((case jsonb_typeof(${json}) ${others} end) collate "C")`, type: 'text' },
  ];
}

/** A bare cast would fail on a row of another type, and only `case` is sure to run first. */
export function ifType(json: string, type: string, value: string): string {
  return `(case when jsonb_typeof(${json}) = '${type}' then ${value} end)`;
}
