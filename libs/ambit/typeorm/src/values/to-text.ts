// eslint-disable-next-line @typescript-eslint/triple-slash-reference -- pg has no types for this file.
/// <reference path="./pg-utils.d.ts" />
import { types } from 'node:util';
import pgUtils from 'pg/lib/utils.js';

const UNSTORABLE = /[\0\p{Surrogate}]/u;
const SUSPECT = /[\0\ud800-\udfff]/;

/** A value as PostgreSQL reads it. It throws where the driver would change the value silently. */
export function toText(value: unknown): string {
  switch (typeof value) {
    case 'string':
      return storable(value);
    case 'number':
    case 'bigint':
      return String(value);
    case 'boolean':
      return value ? 't' : 'f';
    case 'object':
      return objectToText(value as object);
    default:
      throw new TypeError(`a ${typeof value} cannot be stored`);
  }
}

/** A parameter of raw SQL. */
export function toParameter(value: unknown): string | null {
  if (typeof value === 'boolean') return String(value);
  return value == null ? null : toText(value);
}

/** An instant in UTC, which is exact also where the local offset once had seconds. */
export function instantToText(date: Date): string {
  const year = date.getUTCFullYear();
  if (!(year >= 1 && year <= 9999)) return toText(date);
  // `toISOString` takes several times as long.
  const day = `${String(year).padStart(4, '0')}-${two(date.getUTCMonth() + 1)}-${two(date.getUTCDate())}`;
  const time = `${two(date.getUTCHours())}:${two(date.getUTCMinutes())}:${two(date.getUTCSeconds())}`;
  return `${day} ${time}.${String(date.getUTCMilliseconds()).padStart(3, '0')}+00`;
}

/** The literal of a `text[]` with one dimension. */
export function textArray(items: readonly (string | null | undefined)[]): string {
  // With nothing to escape, JSON differs only in its brackets, and is far quicker to write.
  const json = JSON.stringify(items);
  if (!json.includes('\\')) return `{${json.slice(1, -1)}}`;
  const quoted = (item: string): string => `"${item.replace(/["\\]/g, '\\$&')}"`;
  return `{${items.map((item) => (item == null ? 'NULL' : quoted(item))).join(',')}}`;
}

/** The literal of an array of any depth. */
export function arrayToText(items: readonly unknown[], element: (item: unknown) => string): string {
  if (items.some(Array.isArray)) {
    return `{${items.map((row) => arrayToText(row as unknown[], element)).join(',')}}`;
  }
  return textArray(Array.from(items, (item) => (item == null ? null : element(item))));
}

function two(digits: number): string {
  return digits < 10 ? `0${digits}` : String(digits);
}

function objectToText(value: object): string {
  if (Array.isArray(value)) return arrayToText(value, toText);
  if (ArrayBuffer.isView(value)) {
    return `\\x${Buffer.from(value.buffer, value.byteOffset, value.byteLength).toString('hex')}`;
  }
  if (!types.isDate(value)) return storable(String(pgUtils.prepareValue(value)));
  if (Number.isNaN(value.getTime())) throw new TypeError('it is an invalid date');
  return String(pgUtils.prepareValue(value)).replace('T', ' ');
}

function storable(text: string): string {
  if (SUSPECT.test(text) && UNSTORABLE.test(text)) {
    throw new TypeError('PostgreSQL cannot store NUL, or half of a surrogate pair');
  }
  return text;
}
