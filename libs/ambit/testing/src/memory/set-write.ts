import {
  at,
  NONE,
  type Loaded,
  type RowWrite,
  type SetRemoval,
  type SetUpdate,
  type SetWrite,
  type SetWritten,
  type Watch,
} from '@ambit/core/internal';
import { checkSetWrite } from '@ambit/typeorm/internal';
import { compute } from './compute.js';
import type { StoredRow } from './memory-table.js';
import { rowWrite, type SetHost } from './set-host.js';
import { upsertWrites } from './upsert.js';
import { inLockOrder, write } from './write.js';

/** Does a set-based write row by row. */
export async function writeSet(
  set: SetWrite,
  watches: readonly Watch[],
  host: SetHost,
): Promise<SetWritten> {
  checkSetWrite(set);
  const { store, transaction } = host;
  const roots = set.kind === 'upsert' ? NONE : await lockMatching(set, host);
  const writes =
    set.kind === 'upsert'
      ? await upsertWrites(set, host)
      : roots.flatMap((root) =>
          set.kind === 'update'
            ? updateWrite(set, storedOf(root, host))
            : removalWrites(root, set.model.deleteDate !== undefined, host),
        );
  for (const { kind, model, before } of writes)
    if (kind !== 'insert') transaction.noteSideEffect(store.tableOf(model), { model, row: before });
  const written = await write({ checks: NONE, writes }, store, transaction);

  const { family, key } = set.model;
  const table = store.tableOf(family);
  const rows = (set.kind === 'upsert' ? written : roots).map(({ row }) => row);
  const reached = new Set(rows.map((row) => table.keyOf(row)));
  const watched = watches.find(({ model }) => model === family)?.unlocked ?? NONE;
  return {
    count: rows.length,
    touched: watched.flatMap((row, index) => (reached.has(table.keyOf(row)) ? index : [])),
    keys:
      set.kind === 'upsert' && set.returnsKeys
        ? rows.map((row) => key.map((field) => row[field] as string))
        : NONE,
  };
}

/** Whoever held a lock may have changed the aggregate, so the criteria are tested again. */
async function lockMatching(set: SetUpdate | SetRemoval, host: SetHost): Promise<Loaded[]> {
  const table = host.store.tableOf(set.model);
  const selection = {
    ...set,
    except: NONE,
    order: NONE,
    limit: undefined,
    offset: 0,
    lock: undefined,
  };
  const locked = new Set<string>();
  for (const { row } of inLockOrder(await host.select(selection), host.store)) {
    await host.transaction.lockRow(table, table.keyOf(row), 'update');
    locked.add(table.keyOf(row));
  }
  return (await host.select(selection)).filter(({ row }) => locked.has(table.keyOf(row)));
}

function updateWrite({ model, assignments }: SetUpdate, stored: StoredRow): RowWrite {
  const values = assignments.map((each) => [each.field, compute(model, each, stored.row)] as const);
  return rowWrite('update', stored, values);
}

function removalWrites(found: Loaded, isSoft: boolean, host: SetHost): RowWrite[] {
  const { model, children, links } = found;
  const below = model.owned.flatMap(({ removal }, index) => {
    const fate = isSoft ? removal.onSoftDelete : removal.onDelete;
    const nulls = removal.nullified.map((field) => [field, null] as const);
    return (fate === 'keep' ? NONE : at(children, index)).flatMap((child) =>
      fate === 'nullify'
        ? rowWrite('update', storedOf(child, host), nulls)
        : removalWrites(child, isSoft, host),
    );
  });
  const stored = storedOf(found, host);
  if (isSoft)
    return model.deleteDate === undefined ? below : [rowWrite('soft-delete', stored), ...below];
  const unlinks = model.links.flatMap(({ junction, name }, index) =>
    at(links, index).map((row) => ({
      ...rowWrite('delete', { model: junction, row }),
      link: name,
    })),
  );
  return [rowWrite('delete', stored), ...unlinks, ...below];
}

/** With the columns that a load leaves out. */
function storedOf({ model, row }: Loaded, { store, transaction }: SetHost): StoredRow {
  const table = store.tableOf(model);
  return transaction.latest.get(table, table.keyOf(row)) ?? { model, row };
}
