import pg from 'pg';
import type { ColumnMetadata } from './column-metadata.js';
import type { Parser, TypeParsers } from './parsers.js';

const CATALOG_NAMES: Readonly<Record<string, string>> = {
  smallint: 'int2',
  integer: 'int4',
  bigint: 'int8',
  real: 'float4',
  'double precision': 'float8',
  boolean: 'bool',
  character: 'bpchar',
  'character varying': 'varchar',
  'bit varying': 'varbit',
  'time without time zone': 'time',
  'time with time zone': 'timetz',
  'timestamp without time zone': 'timestamp',
  'timestamp with time zone': 'timestamptz',
};

// The built-in types, and those arrays that `pg` reads as more than lists of text.
// It would read `numeric[]` as floats, which lose digits.
const OIDS: Readonly<Record<string, number>> = {
  ...Object.fromEntries(
    Object.entries(pg.types.builtins).map(([name, oid]) => [name.toLowerCase(), oid as number]),
  ),
  point: 600,
  _json: 199,
  _bool: 1000,
  _bytea: 1001,
  _int2: 1005,
  _int4: 1007,
  _int8: 1016,
  _point: 1017,
  _float4: 1021,
  _float8: 1022,
  _oid: 1028,
  _timestamp: 1115,
  _date: 1182,
  _timestamptz: 1185,
  _interval: 1187,
  _jsonb: 3807,
};
const TEXT_ARRAY = 1009;
// What `pg` gives for a type that has no parser.
const AS_TEXT: unknown = pg.types.getTypeParser(0 as never, 'text');
const UNSPLIT_ARRAYS = ['_box', '_cube'];

export const TEXT_TYPES: readonly string[] = ['text', 'varchar', 'bpchar', 'citext', 'name'];

/** The name that PostgreSQL's catalog has for a mapped column's type. */
export function mappedType(column: ColumnMetadata): string {
  const name = column.entityMetadata.connection.driver.normalizeType(column as never);
  return (column.isArray ? '_' : '') + (CATALOG_NAMES[name] ?? name);
}

/** How `pg` reads a type, with these parsers. `undefined` leaves it as text. */
export function parserOf(type: string, types: TypeParsers): Parser | undefined {
  const isList = type.startsWith('_') && !UNSPLIT_ARRAYS.includes(type);
  const oid = OIDS[type] ?? (isList ? TEXT_ARRAY : undefined);
  const parser = oid === undefined ? undefined : types.getTypeParser(oid, 'text');
  return parser === AS_TEXT ? undefined : parser;
}
