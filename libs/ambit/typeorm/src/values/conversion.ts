import type { ValueTransformer } from 'typeorm';
import type { ColumnMetadata } from './column-metadata.js';
import { parseMoment } from './moments.js';
import { parsersOf } from './parsers.js';
import { isSpatial, toGeoJson } from './spatial.js';
import { parserOf } from './type-names.js';
import { shapedByTypeOrm, withoutTransformer } from './typeorm-shapes.js';
import { exact, writer } from './writer.js';

/** Between a property's value and its column's text. */
export interface Conversion {
  encode(value: unknown): string | null;
  decode(stored: string | null): unknown;
}

type Converter = (value: never) => unknown;

const MOMENTS = ['timestamp', 'timestamptz'];

/** Converts as TypeORM does, for a column whose type in the database is `type`. */
export function conversionOf(column: ColumnMetadata, type: string): Conversion {
  const write = writer(column, type);
  const transformers: ValueTransformer[] = [column.transformer ?? []].flat();
  const conversion: Conversion = {
    encode:
      transformers.length === 0
        ? (value) => (value == null ? null : write(value))
        : (value) => {
            let raw = value;
            for (const transformer of transformers) raw = transformer.to(raw);
            return raw == null ? null : write(raw);
          },
    // The pool's parsers are not known until it has connected.
    decode: (stored) => (conversion.decode = decoder(reader(column, type), transformers))(stored),
  };
  return conversion;
}

function decoder(
  read: Converter | undefined,
  transformers: ValueTransformer[],
): Conversion['decode'] {
  const decode: Conversion['decode'] = read
    ? (stored) => (stored === null ? null : read(stored as never))
    : (stored) => stored;
  if (transformers.length === 0) return decode;
  return (stored) =>
    transformers.reduceRight((value, transformer) => transformer.from(value), decode(stored));
}

function reader(column: ColumnMetadata, type: string): Converter | undefined {
  if (isSpatial(column)) return spatialReader(column, type);
  if (column.type === 'date' && type === 'date') return undefined;
  let parse = parserOf(type, parsersOf(column.entityMetadata.connection));
  // `pg` would cut 1.75 to 1, should a migration widen the column under a running process.
  if ((type === 'int2' || type === 'int4') && parse?.('12') === 12)
    parse = (text): number => exact(Number(text));
  const shape = shaper(column, type);
  return parse && shape ? (text) => shape(parse(text) as never) : (parse ?? shape);
}

function spatialReader(column: ColumnMetadata, type: string): Converter {
  if (!type.startsWith('_')) return (hex) => toGeoJson(hex, column);
  return () => {
    throw new TypeError('an array of geometries has no GeoJSON, so map it as text');
  };
}

function shaper(column: ColumnMetadata, type: string): Converter | undefined {
  if (shapedByTypeOrm(column)) {
    const { driver } = column.entityMetadata.connection;
    const bare = withoutTransformer(column);
    return (value) => driver.prepareHydratedValue(value, bare);
  }
  // TypeORM gives these their declared type, whatever a parser has made of them.
  if (column.type === Number && ['int2', 'int4', 'int8', 'numeric'].includes(type))
    return (value) => exact(Number(value));
  if (MOMENTS.includes(type))
    return (value) => (typeof value === 'string' ? (parseMoment(value) ?? new Date(value)) : value);
  const numbers = new Map(
    column.enum?.filter((label) => typeof label === 'number').map((n) => [String(n), n]),
  );
  if (numbers.size === 0) return undefined;
  const label = (value: unknown): unknown =>
    Array.isArray(value) ? value.map(label) : (numbers.get(value as string) ?? value);
  return label;
}
