import { types } from 'node:util';
import { isObject, isPlain, orderOfType } from '@ambit/core/internal';
import { canonicalOf } from './canonical.js';
import type { ColumnMetadata } from './column-metadata.js';
import { conversionOf, type Conversion } from './conversion.js';
import { parseMoment } from './moments.js';
import { isSpatial } from './spatial.js';
import { TEXT_TYPES } from './type-names.js';
import { shapedByTypeOrm, withoutTransformer } from './typeorm-shapes.js';

export type Revive = (given: unknown) => unknown;

const CANONICAL = ['int2', 'int4', 'int8', 'uuid', 'enum', 'bool'];
const EXPECTED: Readonly<Record<string, string>> = {
  int2: 'a whole number of 16 bits',
  int4: 'a whole number of 32 bits',
  int8: 'a whole number of 64 bits',
  bool: 'true or false',
  uuid: 'a UUID',
  time: 'a time such as 14:30:00',
};
const MOMENT_ORDER = orderOfType('timestamptz');

/**
 * Turns a value as JSON or a form has it into what a load of the column would give, before any
 * transformer. It shares nothing mutable with what it was given, and throws if the column cannot hold it.
 */
export function reviverOf(column: ColumnMetadata, type: string): Revive {
  if (!type.startsWith('_') || type === '_cube' || isSpatial(column))
    return nullable(itemReviver(column, type, false));
  const item = nullable(itemReviver(column, type.slice(1), true));
  const list = (given: unknown): unknown[] => {
    if (!Array.isArray(given)) throw new TypeError('the column needs an array');
    const isNested = (each: unknown): boolean => Array.isArray(each) && !type.startsWith('_json');
    return Array.from(given, (each) => (isNested(each) ? list(each) : item(each)));
  };
  return nullable(list);
}

function nullable(revive: Revive): Revive {
  return (given) => (given == null ? null : revive(given));
}

function itemReviver(column: ColumnMetadata, type: string, inArray: boolean): Revive {
  const conversion = conversionOf(withoutTransformer(column), type);
  if (type === 'timestamp' || type === 'timestamptz') return moment;
  if (type === 'date')
    return (given) => day(given, column.type === 'date' && !inArray ? conversion : undefined);
  if (type === 'bytea') return bytes;
  if (type === 'json' || type === 'jsonb' || column.type === 'simple-json')
    return (given) => conversion.decode(conversion.encode(given));
  const canonical = canonicalOf(type, column.enum);
  const order = orderOfType(type, canonical);
  if (!order || isSpatial(column) || (shapedByTypeOrm(column) && type !== 'time')) {
    // These are read only in the server's own spelling, so the value stays in the shape that it has.
    return (given) => {
      if (column.type === 'simple-array' && !Array.isArray(given))
        throw new TypeError('the column needs an array');
      conversion.encode(given);
      return isObject(given) && isPlain(given) ? structuredClone(given) : given;
    };
  }
  const length = TEXT_TYPES.includes(type) ? Number(column.length || Infinity) : Infinity;
  const labels = column.enum && `one of ${column.enum.join(', ')}`;
  return (given) => {
    if (Array.isArray(given)) throw new TypeError('the column holds one value');
    const text = conversion.encode(given) as string;
    const stored = CANONICAL.includes(type) ? canonical(text) : text;
    if (stored === undefined || order.normal(stored) === undefined)
      throw new TypeError(`the column holds ${labels ?? EXPECTED[type] ?? 'a number'}`);
    if (stored.length > length && /[^ ]/.test([...stored].slice(length).join('')))
      throw new TypeError(`the column holds ${length} characters at most`);
    return conversion.decode(stored);
  };
}

function moment(given: unknown): Date | number {
  if (types.isDate(given) && !Number.isNaN(given.getTime())) return new Date(given.getTime());
  if (given === Infinity || given === -Infinity) return given;
  // A form leaves the seconds out, and other platforms give more than six decimals.
  const text =
    typeof given === 'string'
      ? given.replace(/([T ]\d\d:\d\d)(?=$|[Z+-])/, '$1:00').replace(/(\.\d{6})\d+/, '$1')
      : '';
  const date = MOMENT_ORDER?.normal(text) === undefined ? undefined : parseMoment(text);
  if (date !== undefined) return date;
  throw new TypeError('the column holds a date, such as 2026-03-04 or 2026-03-04T10:00:00Z');
}

/** @param asText Set if the property holds a day as text, and not as a `Date`. */
function day(given: unknown, asText: Conversion | undefined): unknown {
  const date = moment(given);
  if (!asText) return date;
  if (typeof date === 'number') return date > 0 ? 'infinity' : '-infinity';
  if (typeof given === 'string' && !given.includes(':')) return given;
  const text = asText.encode(date) as string;
  if (typeof given !== 'string' || given.startsWith(text)) return text;
  throw new TypeError('which day that is depends on the time zone, so give it as 2026-03-04');
}

function bytes(given: unknown): Buffer {
  if (types.isUint8Array(given)) return Buffer.from(given);
  const { type, data } = given as { type?: unknown; data?: unknown };
  const isByte = (each: number): boolean => Number.isInteger(each) && each >= 0 && each < 256;
  if (type === 'Buffer' && Array.isArray(data) && data.every(isByte)) return Buffer.from(data);
  throw new TypeError('the column holds bytes, so give a Buffer or its JSON');
}
