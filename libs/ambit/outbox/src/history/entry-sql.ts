import type { SqlStatement, UnitContext } from '@ambit/core/internal';
import type { RowChange } from './change.js';
import { netChanges } from './net-changes.js';

/** The changes of one aggregate, by flush. */
export interface Entry {
  readonly type: string;
  readonly id: string;
  readonly flushes: (readonly RowChange[])[];
}

/** Identifies the rows that a unit inserted in one statement: its time in µs, and their first id. */
export interface Batch {
  readonly time: string;
  readonly firstId: string;
}

const INTO =
  'insert into ambit.history (tenant, user_id, name, aggregate_type, aggregate_id, changes, at)';

const INSERT = `
${INTO}
select $1::text, $2::text, $3::text, type, id, changes::json, (select clock_timestamp())
from unnest($4::text[], $5::text[], $6::text[]) as entry (type, id, changes)`;

const TIME = '(extract(epoch from at) * 1000000)::bigint';

/** Inserts the entries whose changes do not cancel out. */
export function insertEntries(
  { tenant, user, name }: UnitContext,
  entries: readonly Entry[],
): SqlStatement | undefined {
  const rows = entries
    .map((entry) => ({ ...entry, changes: netChanges(entry.flushes) }))
    .filter(({ changes }) => changes.length > 0);
  if (rows.length === 0) return undefined;
  const columns = [
    rows.map(({ type }) => type),
    rows.map(({ id }) => id),
    rows.map(({ changes }) => JSON.stringify(changes)),
  ];
  return { text: INSERT, values: [tenant ?? null, user?.id ?? null, name ?? null, ...columns] };
}

/** Has an insert of entries give its `Batch`. */
export function returningBatch({ text, values }: SqlStatement): SqlStatement {
  return {
    text: `with added as (${text} returning id, at)
      select min(${TIME})::text as time, min(id)::text as "firstId" from added`,
    values,
  };
}

/** Inserts the entries that a query selects, as a part of a set-based write. The summary is a `Batch`. */
export function insertSelected(
  { tenant, user, name }: UnitContext,
  type: string,
  entries: string,
  bind: (text: string | null) => string,
): { statement: string; summary: string } {
  const author = [tenant, user?.id, name, type].map((text) => bind(text ?? null));
  // The time is taken once every row is locked, so it is after that of any rival's entry.
  return {
    statement: `with entry as materialized (${entries}) ${INTO}
      select ${author.join(', ')}, id, changes::json, (select clock_timestamp() from (select count(*) from entry) done)
      from entry returning id, at`,
    summary: `case when count(*) > 0 then json_build_object('time', min(${TIME})::text, 'firstId', min(id)::text)::text end`,
  };
}

/** The aggregates that have several rows among a unit's batches, unless the role could not replace them. */
export function selectRepeated(batches: readonly Batch[]): Required<SqlStatement> {
  return {
    text: `select aggregate_type, aggregate_id from ambit.history
      where id >= $1::bigint and ${TIME} = any($2::bigint[]) and has_table_privilege('ambit.history', 'delete')
      group by 1, 2 having count(*) > 1`,
    values: [batches[0]?.firstId, batches.map(({ time }) => time)],
  };
}

/** Finds the rows of these aggregates among a unit's batches, the newest first, unless the role could not replace them. */
export function selectEarlier(entries: readonly Entry[], batches: readonly Batch[]): SqlStatement {
  // `+ 0` and `offset 0` keep the planner on the aggregates' index, however stale its statistics.
  return {
    text: `select found.id::text as row, (n - 1)::text as index, changes::text
      from unnest($1::text[], $2::text[]) with ordinality as wanted (type, key, n), lateral (
        select id, changes from ambit.history
        where aggregate_type = type and aggregate_id = key and id + 0 >= $3::bigint
          and ${TIME} = any($4::bigint[])
        offset 0) found
      where has_table_privilege('ambit.history', 'delete') order by found.id desc`,
    values: [
      entries.map(({ type }) => type),
      entries.map(({ id }) => id),
      batches[0]?.firstId,
      batches.map(({ time }) => time),
    ],
  };
}

export function deleteRows(ids: readonly unknown[]): SqlStatement {
  return { text: 'delete from ambit.history where id = any($1::bigint[])', values: [ids] };
}
