import { types } from 'node:util';
import type { ValueTransformer } from 'typeorm';
import type { ColumnMetadata } from '../mapping/metadata.js';
import { arrayToText, instantToText, textArray, toText } from './to-text.js';
import { parserOf, TEXT_TYPES } from './type-names.js';

/** Between a property's value and its column's text. */
export interface Conversion {
  encode(value: unknown): string | null;
  decode(stored: string | null): unknown;
}

type Step = (value: never) => unknown;

// The mapped types whose values TypeORM shapes itself.
const SHAPED = [
  'simple-array',
  'simple-json',
  'hstore',
  'cube',
  'ltree',
  'vector',
  'halfvec',
  'point',
  'circle',
  'time',
];

/** Converts as TypeORM does, for a column whose type in the database is `type`. */
export function conversionOf(column: ColumnMetadata, type: string): Conversion {
  const write = writer(column, type);
  const read = reader(column, type);
  const transformers: ValueTransformer[] = [column.transformer ?? []].flat();
  if (transformers.length === 0) {
    return {
      encode: (value) => (value == null ? null : write(value)),
      decode: read
        ? (stored) => (stored === null ? null : read(stored as never))
        : (stored) => stored,
    };
  }
  return {
    encode(value) {
      let raw = value;
      for (const transformer of transformers) raw = transformer.to(raw);
      return raw == null ? null : write(raw);
    },
    decode(stored) {
      const raw = stored === null || !read ? stored : read(stored as never);
      return transformers.reduceRight((value, transformer) => transformer.from(value), raw);
    },
  };
}

function writer(column: ColumnMetadata, type: string): (value: unknown) => string {
  if (!type.startsWith('_') || type === '_cube') return scalarWriter(column, type);
  const element = scalarWriter(column, type.slice(1));
  const isJson = type.startsWith('_json');
  return (value) => {
    if (!Array.isArray(value)) return toText(value);
    if (isJson) return textArray(value.map((item) => (item == null ? null : element(item))));
    return arrayToText(value, element);
  };
}

function scalarWriter(column: ColumnMetadata, type: string): (value: unknown) => string {
  if (SHAPED.includes(column.type as string) || column.type === 'date') {
    const { driver } = column.entityMetadata.connection;
    const bare = withoutTransformer(column);
    return (value) => {
      if (
        column.type === 'simple-array' &&
        Array.isArray(value) &&
        value.some((item) => String(item).includes(','))
      ) {
        throw new TypeError(
          'a simple-array would split an item at its comma, so use an array column',
        );
      }
      return toText(driver.preparePersistentValue(value, bare));
    };
  }
  if (type === 'json' || type === 'jsonb') {
    const isJson = column.type === 'json' || column.type === 'jsonb';
    return (value) => toText(isJson || typeof value !== 'string' ? JSON.stringify(value) : value);
  }
  if (type === 'timestamptz')
    return (value) => (types.isDate(value) ? instantToText(value) : toText(value));
  if (type === 'int8') return (value) => toText(typeof value === 'number' ? exact(value) : value);
  return TEXT_TYPES.includes(type) ? asWords : toText;
}

function exact(value: number): number {
  if (!Number.isInteger(value) || Number.isSafeInteger(value)) return value;
  throw new TypeError('a number above 2^53 has lost digits, so use a string or a bigint');
}

function asWords(value: unknown): string {
  if (typeof value === 'object' && !types.isDate(value) && !('toPostgres' in (value as object))) {
    throw new TypeError('the column holds text, so an object needs a transformer');
  }
  return typeof value === 'boolean' ? String(value) : toText(value);
}

function reader(column: ColumnMetadata, type: string): Step | undefined {
  if (column.type === 'date' && type === 'date') return undefined;
  // `pg` would cut 1.75 to 1, should a migration widen the column under a running process.
  const parse =
    type === 'int2' || type === 'int4'
      ? (text: string): number => exact(Number(text))
      : parserOf(type);
  const shape = shaper(column, type);
  return parse && shape ? (text) => shape(parse(text) as never) : (parse ?? shape);
}

function shaper(column: ColumnMetadata, type: string): Step | undefined {
  if (SHAPED.includes(column.type as string)) {
    const { driver } = column.entityMetadata.connection;
    const bare = withoutTransformer(column);
    return (value) => driver.prepareHydratedValue(value, bare);
  }
  if (column.type === Number && (type === 'int8' || type === 'numeric'))
    return (text) => exact(Number(text));
  const numbers = new Map(
    column.enum?.filter((label) => typeof label === 'number').map((n) => [String(n), n]),
  );
  if (numbers.size === 0) return undefined;
  const label = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(label) : (numbers.get(value as string) ?? value);
  return label;
}

function withoutTransformer(column: ColumnMetadata): ColumnMetadata {
  return Object.create(column, { transformer: { value: undefined } }) as ColumnMetadata;
}
