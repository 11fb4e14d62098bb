import { at, messageOf, type EntityModel, type Row } from '@ambit/core/internal';
import type { StoredTable } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';
import type { Query } from '../../plugin/direct-sql.js';
import { Gap } from './gap.js';
import type { PastEntry, Tables } from './trail.js';

const KEPT_AS_SENT = ['text', 'varchar', 'citext', 'enum', '_enum', 'int2', 'int4', 'int8', 'json'];

interface Column {
  readonly table: StoredTable;
  readonly field: number;
  readonly rows: Row[];
}

/**
 * Respells the entries' values as their columns would. An entry has a value as it was sent, such
 * as `1.5`, and the row has it as PostgreSQL rounds and prints it, such as `1.50`.
 */
export async function respell(
  trail: readonly PastEntry[],
  tables: Tables,
  query: Query,
): Promise<void> {
  const rowsByFamily = new Map<EntityModel, Row[]>();
  for (const { model, before, after } of trail.flatMap(({ changes }) => changes)) {
    const rows = rowsByFamily.get(model.family) ?? [];
    rows.push(before, after);
    rowsByFamily.set(model.family, rows);
  }
  const columns = [...rowsByFamily].flatMap(([family, all]): Column[] => {
    const table = tables(family);
    return table.columns.flatMap(({ type, computed }, field) => {
      const rows =
        computed || KEPT_AS_SENT.includes(type) ? [] : all.filter((row) => row[field] != null);
      return rows.length > 0 ? { table, field, rows } : [];
    });
  });
  if (columns.length === 0) return;
  const lists = columns.map(({ table, field }, n) => {
    const text = table.textOf(field, `(v::${at(table.columns, field).sized})`);
    return `(select json_agg(${text} order by n) from unnest($${n + 1}::text[]) with ordinality u (v, n))`;
  });
  const values = columns.map(({ field, rows }) => rows.map((row) => row[field]));
  const [found] = await query(`select to_json(array[${lists.join(', ')}]) as texts`, values).catch(
    (cause: unknown) => {
      const isBadValue = cause instanceof AmbitError && cause.sqlState?.startsWith('22');
      if (!isBadValue) throw cause;
      throw new Gap(`an entry has a value that no longer fits its column (${messageOf(cause)})`);
    },
  );
  (found as { texts: string[][] }).texts.forEach((texts, n) => {
    const { field, rows } = at(columns, n);
    texts.forEach((text, index) => (at(rows, index)[field] = text));
  });
}

/** Puts rows of a table in the order in which a load gives them, which depends on collations. */
export async function inLoadOrder<Item extends { readonly row: Row }>(
  items: readonly Item[],
  table: StoredTable,
  query: Query,
): Promise<Item[]> {
  const { order } = table.mapped;
  const names = order.map((_, n) => `c${n}`);
  const sort = order.map(
    ({ descending, nullsFirst }, n) =>
      `c${n}${descending ? ' desc' : ''} nulls ${nullsFirst ? 'first' : 'last'}`,
  );
  // The empty select gives each value its column's collation.
  const sorted = await query(
    `select n::int from (
       select ${order.map(({ field }) => table.valueOf(field)).join(', ')}, 0 from ${table.sql} t where false
       union all
       select ${order.map(({ field }, n) => `c${n}::${at(table.columns, field).cast}`).join(', ')}, n
       from unnest(${names.map((_, n) => `$${n + 1}::text[]`).join(', ')}) with ordinality u (${names.join(', ')}, n)
     ) items (${names.join(', ')}, n) order by ${sort.join(', ')}`,
    order.map(({ field }) => items.map(({ row }) => row[field] ?? null)),
  );
  return (sorted as { n: number }[]).map(({ n }) => at(items, n - 1));
}
