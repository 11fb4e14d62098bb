import { at, type Row } from '@ambit/core/internal';
import { textArray } from '../values/to-text.js';
import type { StoredColumn, StoredTable } from './stored-table.js';

const LARGEST_REUSED = 100;
const PLAIN_KEYS = ['int2', 'int4', 'int8', 'uuid'];

/** A statement for few rows stays prepared, with one plan. One for many is planned for their number. */
export function isSmall(count: number): boolean {
  return count <= LARGEST_REUSED;
}

/**
 * An array parameter. Behind a subquery the planner cannot see its length, and so keeps the
 * generic plan instead of planning at every call.
 */
export function arrayParameter(position: number, small: boolean, type = 'text'): string {
  return small ? `(select $${position}::${type}[])::${type}[]` : `$${position}::${type}[]`;
}

/** The rows' values of each of these fields, as an array literal for each field. */
export function columnsOf(rows: readonly Readonly<Row>[], fields: readonly number[]): string[] {
  return fields.map((field) => textArray(rows.map((row) => row[field])));
}

/** The key's columns, of the table under the name `t`. */
export function keyList(table: StoredTable): string {
  return table.model.key.map((field) => `t.${at(table.columns, field).sql}`).join(', ');
}

/** The same in their stored form, whose type no migration changes. */
export function keyTexts(table: StoredTable): string {
  return table.model.key
    .map((field) => table.textOf(field, `t.${at(table.columns, field).sql}`))
    .join(', ');
}

/** A condition on `t` that these keys meet, and its values. */
export function keyMatch(
  table: StoredTable,
  keys: readonly Readonly<Row>[],
): { sql: string; values: (string | null)[] } {
  if (keys.length === 1)
    return { sql: table.text('one key', () => oneKeySql(table)), values: at(keys, 0) as string[] };
  const small = isSmall(keys.length);
  return {
    sql: table.text(small ? 'few keys' : 'many keys', () => keysSql(table, small)),
    values: columnsOf(keys, [...table.model.key.keys()]),
  };
}

/**
 * A condition that `own` is among the rows of a subquery. For a join, the planner would scan a
 * whole table to find a few hundred rows. An array keeps it to the index, and needs one.
 * @param sides If there is one column on each side: ours, and the subquery's.
 */
export function isAmong(
  own: string,
  subquery: string,
  [ours, theirs]: readonly (StoredColumn | undefined)[],
): string {
  return ours?.leadsIndex && arePlainKeys(ours, theirs)
    ? `${own} = any(array(${subquery}))`
    : `(${own}) in (${subquery})`;
}

/** Whether both are of one type, in which equal values have one spelling. */
export function arePlainKeys(a: StoredColumn | undefined, b: StoredColumn | undefined): boolean {
  return a !== undefined && a.type === b?.type && PLAIN_KEYS.includes(a.type);
}

function oneKeySql({ model, columns }: StoredTable): string {
  return model.key
    .map((field) => at(columns, field))
    .map((column, n) => `t.${column.sql} = $${n + 1}::${column.cast}`)
    .join(' and ');
}

function keysSql(table: StoredTable, small: boolean): string {
  const arrays = table.model.key.map((field, n) =>
    arrayParameter(n + 1, small, at(table.columns, field).cast),
  );
  if (arrays.length === 1) return `${keyList(table)} = any(${arrays[0]})`;
  return `(${keyList(table)}) in (select * from unnest(${arrays.join(', ')}))`;
}

/** The order in which every process locks tables. */
export function byLockOrder(a: StoredTable, b: StoredTable): number {
  return a.sql < b.sql ? -1 : Number(a.sql > b.sql);
}
