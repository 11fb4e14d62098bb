import {
  at,
  describeRow,
  givenTwice,
  NONE,
  rowMatcher,
  type EntityModel,
  type Join,
  type Loaded,
  type Row,
  type RowWrite,
  type Selection,
  type SetRemoval,
  type SetUpdate,
  type SetWrite,
  type SetWritten,
  type Upsert,
  type Watch,
} from '@ambit/core/internal';
import {
  arbiterAmong,
  checkSetWrite,
  guardsOf,
  noArbiter,
  overwritten,
} from '@ambit/typeorm/internal';
import type { Assembler } from './assemble.js';
import { compute } from './compute.js';
import type { MemoryStore } from './memory-store.js';
import type { StoredRow } from './memory-table.js';
import { nextRow } from './next-row.js';
import type { Transaction } from './transaction.js';
import { inLockOrder, write } from './write.js';

export interface SetHost {
  readonly store: MemoryStore;
  readonly transaction: Transaction;
  select(selection: Selection): Promise<Loaded[]>;
  assembler(): Assembler;
  join(assembler: Assembler): Join;
}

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

async function upsertWrites(set: Upsert, host: SetHost): Promise<RowWrite[]> {
  const { store, transaction } = host;
  const table = store.tableOf(set.model);
  const arbiter = arbiterAmong(set, [table.primaryKey, ...table.uniques]);
  if (!arbiter) throw noArbiter(set, '. The memory store knows no partial index');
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
      transaction.latest.all(table).map((one) => [table.valueOf(one.row, arbiter.fields), one]),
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

/** With the columns that a load leaves out. */
function storedOf({ model, row }: Loaded, { store, transaction }: SetHost): StoredRow {
  const table = store.tableOf(model);
  return transaction.latest.get(table, table.keyOf(row)) ?? { model, row };
}

function insertWrite(model: EntityModel, row: Readonly<Row>): RowWrite {
  return { ...rowWrite('insert', { model, row }), before: NONE };
}

function rowWrite(
  kind: RowWrite['kind'],
  { model, row }: StoredRow,
  values: readonly (readonly [field: number, value: Row[number]])[] = NONE,
): RowWrite {
  const after = [...row];
  for (const [field, value] of values) after[field] = value;
  const changed = values.map(([field]) => field);
  return { kind, model, entity: after, aggregate: after, before: [...row], after, changed };
}
