import pg from 'pg';
import { parseMoment } from './moments.js';

export type Parser = (text: string) => unknown;

/** A `pg` client, or the `types` of its options. */
export interface TypeParsers {
  getTypeParser(oid: number, format: 'text'): Parser;
}

const {
  BOOL,
  INT2,
  INT4,
  INT8,
  FLOAT8,
  JSON: JSON_TEXT,
  JSONB,
  TEXT,
  TIMESTAMPTZ,
  UUID,
} = pg.types.builtins;
const json: Parser = (text) => JSON.parse(text);
const OWN: Readonly<Record<number, Parser>> = {
  [BOOL]: (text) => text === 't',
  [INT2]: Number,
  [INT4]: Number,
  [INT8]: String,
  [FLOAT8]: Number,
  [JSON_TEXT]: json,
  [JSONB]: json,
  [TEXT]: String,
  [TIMESTAMPTZ]: parseMoment,
  [UUID]: String,
};

/** For Ambit's own tables, whose types must read the same whatever parsers the application has set. */
export const OWN_PARSERS: TypeParsers = {
  getTypeParser: (oid) => OWN[oid] ?? pg.types.getTypeParser(oid, 'text'),
};

const byDataSource = new WeakMap<object, TypeParsers>();

/** Has the mapped columns of a data source read with the parsers of its pool. */
export function useParsers(dataSource: object, types: TypeParsers): void {
  byDataSource.set(dataSource, types);
}

export function parsersOf(dataSource: object): TypeParsers {
  return byDataSource.get(dataSource) ?? pg.types;
}
