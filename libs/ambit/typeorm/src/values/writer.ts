import { types } from 'node:util';
import type { ColumnMetadata } from './column-metadata.js';
import { hidesContent, jsonText } from './json-text.js';
import { moneyText } from './money.js';
import { hasOffset, parseMoment } from './moments.js';
import { fromGeoJson, isSpatial } from './spatial.js';
import { arrayToText, instantToText, textArray, toText } from './to-text.js';
import { TEXT_TYPES } from './type-names.js';
import { shapedByTypeOrm, withoutTransformer } from './typeorm-shapes.js';

type Write = (value: unknown) => string;

const INTERVAL_UNITS = /^(year|month|week|day|hour|minute|second|millisecond|microsecond)s?$/;
const MICROSECONDS: Readonly<Record<string, number>> = {
  second: 1e6,
  millisecond: 1e3,
  microsecond: 1,
};

// `pg` sends an object as JSON, and these types find some value in almost any text.
const BY_TYPE: Readonly<Record<string, Write>> = {
  ...Object.fromEntries([...TEXT_TYPES, 'xml', 'tsvector', 'tsquery'].map((type) => [type, words])),
  int8: (value) => toText(typeof value === 'number' ? exact(value) : scalar(value)),
  numeric: (value) => toText(scalar(value)),
  timestamptz: (value) => (types.isDate(value) ? instantToText(value) : toText(moment(value))),
  timestamp: (value) => wallClock(moment(value)),
  date: (value) => toText(moment(value)),
  timetz: (value) => toText(moment(value)),
  interval,
  bytea: bytes,
};

/** What TypeORM's own shaping would turn into another value. Each gives the value to hand to it. */
const BEFORE_SHAPING: Readonly<Record<string, (value: unknown) => unknown>> = {
  date: moment,
  time: moment,
  'simple-json': (value) => (jsonText(value), value),
  'simple-array': simpleArray,
  hstore,
};

/** Gives the text of a value that is not null, for a column whose type in the database is `type`. */
export function writer(column: ColumnMetadata, type: string): Write {
  if (isSpatial(column)) return (value) => fromGeoJson(value, column);
  if (!type.startsWith('_') || type === '_cube') return scalarWriter(column, type);
  const element = scalarWriter(column, type.slice(1));
  const isJson = type.startsWith('_json');
  return (value) => {
    if (typeof value === 'string' || speaksPostgres(value)) return toText(value);
    if (!Array.isArray(value)) throw new TypeError('the column needs an array');
    if (isJson) return textArray(value.map((item) => (item == null ? null : element(item))));
    return arrayToText(value, element);
  };
}

export function exact(value: number): number {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  throw new TypeError('a number above 2^53 has lost digits, so use a string or a bigint');
}

function scalarWriter(column: ColumnMetadata, type: string): Write {
  if (shapedByTypeOrm(column) || column.type === 'date') {
    const { driver } = column.entityMetadata.connection;
    const bare = withoutTransformer(column);
    const admit = BEFORE_SHAPING[column.type as string];
    return (value) => toText(driver.preparePersistentValue(admit ? admit(value) : value, bare));
  }
  if (type === 'json' || type === 'jsonb') {
    const isJson = column.type === 'json' || column.type === 'jsonb';
    return (value) => toText(isJson || typeof value !== 'string' ? jsonText(value) : value);
  }
  if (type === 'money')
    return (value) => moneyText(scalar(value), column.entityMetadata.connection);
  return (Object.hasOwn(BY_TYPE, type) && BY_TYPE[type]) || toText;
}

function speaksPostgres(value: unknown): boolean {
  return typeof value === 'object' && 'toPostgres' in (value as object);
}

function words(value: unknown): string {
  if (typeof value === 'object' && !types.isDate(value) && !speaksPostgres(value))
    throw new TypeError('the column holds text, so an object needs a transformer');
  return typeof value === 'boolean' ? String(value) : toText(value);
}

/** Takes an object of a library for dates or decimals by the text that it gives to JSON. */
function scalar(value: unknown): unknown {
  if (typeof value !== 'object' || speaksPostgres(value)) return value;
  const text = types.isDate(value) ? undefined : (value as { toJSON?(): unknown }).toJSON?.();
  if (typeof text === 'string') return text;
  throw new TypeError('an object of this kind needs a transformer');
}

function moment(value: unknown): unknown {
  if (types.isDate(value)) return value;
  // The server reads digits as year, month and day, or as hours, minutes and seconds.
  if (typeof value === 'number' && Number.isFinite(value) && !/^\d{8}$/.test(String(value)))
    throw new TypeError('a number is not read as a time since 1970, so use a Date');
  return scalar(value);
}

/** The server drops the offset of a `timestamp`, which is then read in the zone of this process. */
function wallClock(value: unknown): string {
  const date = typeof value === 'string' && hasOffset(value) ? parseMoment(value) : undefined;
  if (date === undefined) return toText(value);
  const microseconds = /\.\d{3}(\d+)/.exec(value as string)?.[1] ?? '';
  return toText(date).replace(/\.\d{3}/, `$&${microseconds}`);
}

function interval(value: unknown): string {
  if (typeof value !== 'object' || speaksPostgres(value) || 'toJSON' in (value as object))
    return toText(scalar(value));
  const parts = Object.entries(value as object).filter(([, amount]) => amount !== undefined);
  const isPart = ([unit, amount]: [string, unknown]): boolean =>
    INTERVAL_UNITS.test(unit) && Number.isFinite(amount);
  if (Array.isArray(value) || hidesContent(value) || !parts.every(isPart))
    throw new TypeError('an interval is text, or numbers of units, as in { days: 1, hours: 2 }');
  // The server refuses a fraction of a second beside a smaller unit, so they are added up.
  let microseconds = 0;
  const larger = (parts as [string, number][]).flatMap(([unit, amount]) => {
    const factor = MICROSECONDS[unit.replace(/s$/, '')];
    microseconds += amount * (factor ?? 0);
    return factor ? [] : `${amount} ${unit}`;
  });
  return [...larger, `${(microseconds / 1e6).toFixed(6)} seconds`].join(' ');
}

function bytes(value: unknown): string {
  if (types.isAnyArrayBuffer(value)) return toText(new Uint8Array(value));
  if (typeof value === 'string' || ArrayBuffer.isView(value) || speaksPostgres(value))
    return toText(value);
  throw new TypeError('the column holds bytes, so use a Buffer');
}

function simpleArray(value: unknown): unknown {
  if (typeof value !== 'object') return value;
  if (!Array.isArray(value)) throw new TypeError('the column needs an array');
  if (value.some((item) => String(item).includes(',')))
    throw new TypeError('a simple-array would split an item at its comma, so use an array column');
  if (value.some((item) => item == null || isOpaque(item)))
    throw new TypeError('a simple-array holds only text, so use an array column or JSON');
  return value;
}

function hstore(value: unknown): unknown {
  if (typeof value === 'string') return value;
  const isRecord = typeof value === 'object' && !Array.isArray(value) && !hidesContent(value);
  if (
    isRecord &&
    !Object.values(value as object).some((item) => Array.isArray(item) || isOpaque(item))
  )
    return value;
  throw new TypeError('an hstore is an object whose values are text');
}

function isOpaque(item: unknown): boolean {
  return typeof item === 'object' && String(item).startsWith('[object ');
}
