import {
  at,
  describeRow,
  givenTwice,
  NONE,
  rowMatcher,
  type EntityModel,
  type Row,
  type RowWrite,
  type Upsert,
} from '@ambit/core/internal';
import { arbiterAmong, guardsOf, noArbiter, overwritten } from '@ambit/typeorm/internal';
import type { MemoryTable, StoredRow, Unique } from './memory-table.js';
import { nextRow } from './next-row.js';
import { rowWrite, type SetHost } from './set-host.js';

const IS_NULL = /^[\s(]*"?([^"\s()]+)"?\s+is\s+null[\s)]*$/i;

/** The inserts and updates that an upsert comes to, once it holds their locks. */
export async function upsertWrites(set: Upsert, host: SetHost): Promise<RowWrite[]> {
  const { store, transaction } = host;
  const table = store.tableOf(set.model);
  const total = arbiterAmong(set, [table.primaryKey, ...table.uniques]);
  const arbiter = total ?? arbiterAmong(set, liveUniques(table));
  if (!arbiter) throw noArbiter(set, ' (in memory, a partial one must be on a null delete date)');
  const isIndexed = (row: Readonly<Row>): boolean =>
    total !== undefined || row[set.model.deleteDate as number] == null;
  const context = { table, generators: store.generators, now: transaction.now };
  // PostgreSQL makes each row whole, and holds it to `not null`, before it looks for a conflict.
  const proposals = set.rows.map(({ model, row }) => {
    const whole = nextRow(insertWrite(model, row), undefined, context).to.row;
    return { model, row, whole, value: table.valueOf(whole, arbiter.fields) as string };
  });
  for (const { value } of proposals)
    await transaction.lock(table, { resource: table.resource(value, arbiter), mode: 'update' });
  const find = (): Map<string | undefined, StoredRow> =>
    new Map(
      transaction.latest
        .all(table)
        .filter(({ row }) => isIndexed(row))
        .map((one) => [table.valueOf(one.row, arbiter.fields), one]),
    );
  const before = find();
  for (const { value } of proposals) {
    const stored = before.get(value);
    if (stored) await transaction.lockRow(table, table.keyOf(stored.row), 'update');
  }

  const [current, assembler, seen] = [find(), host.assembler(), new Set<string>()];
  const guards = guardsOf(set).map((guard) => {
    const { test } = guard;
    if (test.kind === 'same') {
      const valueOf = (row: Readonly<Row>): unknown => table.valueOf(row, [test.field]);
      return {
        guard,
        holds: ({ row }: StoredRow, to: Readonly<Row>) => valueOf(row) === valueOf(to),
      };
    }
    const accepts = rowMatcher(set.model, test, host.join(assembler));
    return { guard, holds: (stored: StoredRow) => accepts(assembler.aggregate(stored)) };
  });
  return proposals.map(({ model, row, whole, value }) => {
    const subject = (): string =>
      describeRow(
        set.model,
        set.on,
        set.on.map((field) => whole[field]),
      );
    if (!isIndexed(whole)) return insertWrite(model, whole);
    if (seen.has(value)) throw givenTwice(model, subject());
    seen.add(value);
    const stored = current.get(value);
    if (!stored) return insertWrite(model, whole);
    const failed = guards.find(({ holds }) => !holds(stored, whole));
    if (failed) throw failed.guard.refusal(subject());
    const values = overwritten(set, model, row).map((field) => [field, whole[field]] as const);
    return rowWrite('update', stored, values);
  });
}

/** The unique indexes that leave out soft-deleted rows, which is the one condition that this store reads. */
function liveUniques({ mapped, model, partialUniques }: MemoryTable): Unique[] {
  const deleteDate = mapped.columns[model.deleteDate ?? -1]?.databaseName;
  return mapped.metadata.indices
    .filter(({ isUnique, where }) => isUnique && where)
    .flatMap(({ name, where = '' }, index) =>
      deleteDate && IS_NULL.exec(where)?.[1] === deleteDate
        ? { ...at(partialUniques, index), name, deferred: false }
        : [],
    );
}

function insertWrite(model: EntityModel, row: Readonly<Row>): RowWrite {
  return { ...rowWrite('insert', { model, row }), before: NONE };
}
