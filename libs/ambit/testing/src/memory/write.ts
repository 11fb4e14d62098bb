import { staleAggregate, type ChangeSet, type RootRow, type RowWrite } from '@ambit/core/internal';
import { Constraints, type Edit } from './constraints.js';
import { duplicate, noSql } from './failures.js';
import type { MemoryStore } from './memory-store.js';
import { nextRow } from './next-row.js';
import type { Transaction } from './transaction.js';

const LOCK_FOR = { read: 'share', update: 'update', delete: 'delete' } as const;

/** Checks the versions of the roots, writes the rows, and holds them to the constraints. */
export async function write(
  { checks, writes, first = [], last = [] }: ChangeSet,
  store: MemoryStore,
  transaction: Transaction,
): Promise<void> {
  if (first.length + last.length > 0) throw noSql();
  for (const check of inLockOrder(checks, store)) {
    const table = store.tableOf(check.model);
    const key = table.keyOf(check.row);
    const version = check.model.version as number;
    await transaction.lockRow(table, key, LOCK_FOR[check.intent]);
    const current = transaction.latest.get(table, key);
    if (!current || current.row[version] !== check.row[version]) throw staleAggregate(check);
  }

  const edits: Edit[] = [];
  for (const each of writes) edits.push(await editOf(each, store, transaction));
  const [inserts, changes] = [edits.filter(({ from }) => !from), edits.filter(({ from }) => from)];
  const constraints = new Constraints(transaction);
  for (const { table, from } of edits) {
    if (from) transaction.put(table, table.keyOf(from.row), undefined);
  }
  for (const edit of changes) await place(edit, transaction);
  await constraints.release(changes);
  for (const edit of inserts) await place(edit, transaction);
  await constraints.check(edits);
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

async function editOf(
  write: RowWrite,
  store: MemoryStore,
  transaction: Transaction,
): Promise<Edit> {
  const { kind, model, before, link } = write;
  const table = store.tableOf(model);
  const context = { table, generators: store.generators, now: transaction.now };
  if (kind === 'insert') return { table, from: undefined, to: nextRow(write, undefined, context) };
  const key = table.keyOf(before);
  await transaction.lockRow(table, key, kind === 'delete' ? 'delete' : 'update');
  const from = transaction.latest.get(table, key);
  // A link also goes when its target is removed.
  if (!from && !link) throw staleAggregate({ model, row: before });
  return { table, from, to: kind === 'delete' ? undefined : nextRow(write, from, context) };
}

async function place({ table, to }: Edit, transaction: Transaction): Promise<void> {
  if (!to) return;
  const key = table.keyOf(to.row);
  await transaction.lock(table, { resource: table.resource(key), mode: 'update' });
  if (transaction.latest.get(table, key)) throw duplicate(table, table.primaryKey);
  transaction.put(table, key, to);
}
