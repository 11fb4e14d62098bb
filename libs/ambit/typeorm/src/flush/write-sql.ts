import { at } from '@ambit/core/internal';
import type { StoredTable } from '../schema/stored-table.js';
import { columnCheckSql } from './column-check.js';
import { allOrRaise, eachOnceOrRaise } from './row-count.js';
import { parameterAfter, rowsSql, streamedRowsSql, type Size } from './row-source.js';
import type { Shape } from './shape.js';
import { TreeSql } from './tree-sql.js';

export interface Variant {
  readonly size: Size;
  /** The fields by which an update or a delete finds its row: the key, and perhaps the version. */
  readonly match: readonly number[];
  /** Whether it fails unless it finds every row. */
  readonly counted: boolean;
}

/** The parameters are the rows' values of `match`, `expected` and `given`, then the number of rows if it is `counted`. */
export function writeSql(shape: Shape, { size, match, counted }: Variant): string {
  const { table, kind, expected, given, returned } = shape;
  const width = match.length + expected.length + given.length;
  let rows = width > 0 ? rowsSql(width, size) : 'generate_series(1, $1::int4)';
  if (kind === 'insert' && size === 'large' && width > 0)
    rows = streamedRowsSql(given.map((field) => at(table.columns, field)));
  const statement = kind === 'insert' ? insertSql(shape, rows) : changeSql(shape, rows, match);
  if (!counted) return statement;
  const count = parameterAfter(width, size);
  const texts = textsSql(table, returned);
  if (kind === 'insert') {
    const tree = table.model.key.every((field) => given.includes(field))
      ? undefined
      : TreeSql.of(table);
    const [node, place] = tree ? [`, ${tree.key} as node`, ` || ${tree.place('node')}`] : ['', ''];
    return `with found as (${statement} returning ${texts}${node}) ${allOrRaise(count, `json_agg(texts)::text${place}`, 'null::int4[]')}`;
  }
  const [returning, result] =
    returned.length > 0 ? [`u.n, ${texts}`, 'json_agg(texts order by n)::text'] : ['u.n', 'null'];
  return `with found as (${statement} returning ${returning}) ${eachOnceOrRaise(table, count, result)}`;
}

/** Joins `t` to the first columns of `u`. */
export function matchSql({ columns, model }: StoredTable, match: readonly number[]): string {
  return match
    .map((field, n) => {
      const { sql, cast, notNull } = at(columns, field);
      return `t.${sql} ${notNull || model.key.includes(field) ? '=' : 'is not distinct from'} u.c${n}::${cast}`;
    })
    .join(' and ');
}

/** The stored forms of these fields of `t`, as the column `texts`. */
export function textsSql(table: StoredTable, fields: readonly number[]): string {
  const texts = fields.map((field) => table.textOf(field, table.valueOf(field)));
  return `array[${texts.join(', ')}]::text[] as texts`;
}

export function insertSql(shape: Shape, rows: string): string {
  const { table, given } = shape;
  const pairs = assignments(shape, 0);
  const names = pairs.length > 0 ? ` (${pairs.map(([name]) => name).join(', ')})` : '';
  const overriding = given.some((field) => at(table.columns, field).alwaysIdentity)
    ? ' overriding system value'
    : '';
  return `insert into ${table.sql} as t${names}${overriding} select ${pairs.map(([, value]) => value).join(', ')} from ${rows}`;
}

function changeSql(shape: Shape, rows: string, match: readonly number[]): string {
  const { table, expected } = shape;
  const found = matchSql(table, match);
  const check = expected.length > 0 ? ` and ${columnCheckSql(shape, match.length, found)}` : '';
  const where = `where ${found}${check}`;
  if (shape.kind === 'delete') return `delete from ${table.sql} t using ${rows} ${where}`;
  const list = assignments(shape, match.length + expected.length).map(
    ([name, value]) => `${name} = ${value}`,
  );
  return `update ${table.sql} t set ${list.join(', ') || `${table.touchable} = t.${table.touchable}`} from ${rows} ${where}`;
}

function assignments(
  { table: { columns }, given, computed }: Shape,
  offset: number,
): [name: string, value: string][] {
  return [
    ...given.map((field, n): [string, string] => [
      at(columns, field).sql,
      `u.c${offset + n}::${at(columns, field).cast}`,
    ]),
    ...computed.map(([field, sql]): [string, string] => [at(columns, field).sql, sql]),
  ];
}
