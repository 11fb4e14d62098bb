import {
  at,
  staleAggregate,
  staleEdit,
  type ChangeSet,
  type RootRow,
  type RowWrite,
  type Written,
} from '@ambit/core/internal';
import { Constraints, type Edit } from './constraints.js';
import { duplicate, noSql } from './failures.js';
import { fit } from './fit.js';
import type { MemoryStore } from './memory-store.js';
import type { MemoryTable, StoredRow } from './memory-table.js';
import { nextRow } from './next-row.js';
import { overStored, reclaimedRow } from './reclaim.js';
import type { Transaction } from './transaction.js';

const LOCK_FOR = { read: 'share', update: 'update', delete: 'delete' } as const;

/** Checks the versions of the roots, writes the rows, and holds them to the constraints. */
export async function write(
  { checks, writes, first = [], last = [] }: ChangeSet,
  store: MemoryStore,
  transaction: Transaction,
): Promise<Written[]> {
  if (first.length + last.length > 0) throw noSql();
  for (const check of inLockOrder(checks, store)) {
    if (check.held) continue;
    const table = store.tableOf(check.model);
    const key = table.keyOf(check.row);
    const version = check.model.version as number;
    await transaction.lockRow(table, key, LOCK_FOR[check.intent]);
    const current = transaction.latest.get(table, key);
    if (!current || current.row[version] !== check.row[version]) throw staleAggregate(check);
  }

  const edits = new Map<RowWrite, Edit & { written: Written }>();
  for (const each of writes)
    if (each.kind !== 'insert') edits.set(each, await editOf(each, store, transaction));
  const changes = [...edits.values()].filter(({ from }) => from);
  const constraints = new Constraints(transaction);
  for (const edit of changes) lift(edit, transaction);
  for (const edit of changes) await place(edit, transaction);
  await constraints.release(changes);
  for (const each of writes) {
    if (each.kind !== 'insert') continue;
    const edit = await insertOf(each, store, transaction, edits);
    edits.set(each, edit);
    lift(edit, transaction);
    await place(edit, transaction);
  }
  await constraints.check([...edits.values()]);
  return writes.map((each) => edits.get(each)?.written as Written);
}

/** By table and then by key, so that no two commits deadlock. */
export function inLockOrder<Root extends RootRow>(
  roots: readonly Root[],
  store: MemoryStore,
): Root[] {
  const nameOf = ({ model, row }: Root): string => {
    const table = store.tableOf(model);
    return table.resource(table.keyOf(row));
  };
  return roots.toSorted((a, b) => (nameOf(a) < nameOf(b) ? -1 : 1));
}

async function insertOf(
  write: RowWrite,
  store: MemoryStore,
  transaction: Transaction,
  earlier: ReadonlyMap<RowWrite, Edit>,
): Promise<Edit & { written: Written }> {
  const table = store.tableOf(write.model);
  const context = { table, generators: store.generators, now: transaction.now };
  if (write.reclaim) await transaction.lockRow(table, table.keyOf(write.after), 'update');
  const from = reclaimedRow(write, store, transaction, earlier);
  if (!from) return { table, from, ...nextRow(write, undefined, context) };
  const { write: filled, kept } = overStored(write, from);
  const { to, written } = nextRow(filled, undefined, context);
  const loaded = kept.filter((field) => table.mapped.columns[field]?.isSelect);
  const row = written.row.map((value, field) =>
    kept.includes(field) && !loaded.includes(field) ? undefined : value,
  );
  return {
    table,
    from,
    to,
    written: { row, generated: [...new Set([...written.generated, ...loaded])] },
  };
}

async function editOf(
  write: RowWrite,
  store: MemoryStore,
  transaction: Transaction,
): Promise<Edit & { written: Written }> {
  const { kind, model, before, link } = write;
  const table = store.tableOf(model);
  const context = { table, generators: store.generators, now: transaction.now };
  const key = table.keyOf(before);
  await transaction.lockRow(table, key, kind === 'delete' ? 'delete' : 'update');
  const from = transaction.latest.get(table, key);
  const stale = { model, row: before };
  const isOwn = (): boolean => transaction.hasCascadedTo(table, key);
  if (kind === 'delete') {
    // A link also goes when its target is removed.
    if (!from && !link && !isOwn()) throw staleAggregate(stale);
    return { table, from, to: undefined, written: { row: [], generated: [] } };
  }
  const changed = from
    ? changedMeanwhile(write, table, from).map((field) => at(model.fields, field))
    : [];
  if (!from || changed.length > 0)
    throw isOwn() ? staleEdit(stale, changed) : staleAggregate(stale);
  return { table, from, ...nextRow(write, from, context) };
}

/** The written fields that no longer hold the values that were loaded. */
function changedMeanwhile(
  { model, before, after, changed }: RowWrite,
  table: MemoryTable,
  { row }: StoredRow,
): number[] {
  return changed.filter((field) => {
    const loaded = before[field];
    if (loaded === undefined || row[field] === (loaded === null ? null : fit(model, field, loaded)))
      return false;
    // A foreign key's own action may have got there first, with the same value.
    return (
      row[field] !== after[field] || !table.foreignKeys.some(({ fields }) => fields.includes(field))
    );
  });
}

function lift({ table, from }: Edit, transaction: Transaction): void {
  if (from) transaction.put(table, table.keyOf(from.row), undefined);
}

async function place({ table, to }: Edit, transaction: Transaction): Promise<void> {
  if (!to) return;
  const key = table.keyOf(to.row);
  await transaction.lock(table, { resource: table.resource(key), mode: 'update' });
  if (transaction.latest.get(table, key)) throw duplicate(table, table.primaryKey);
  transaction.put(table, key, to);
}
