import {
  at,
  identityOf,
  identityOfEntity,
  type EntityModel,
  type RowWrite,
  type SetLog,
  type Store,
  type UnitContext,
} from '@ambit/core/internal';
import { aggregateTypeOf } from '../plugin/aggregate-key.js';
import { BATCH_SIZE, queryInFlush } from '../plugin/batch.js';
import type { Audited } from './audited.js';
import { changeOf, rowOf, type RowChange, type StoredChange } from './change.js';
import {
  deleteRows,
  insertEntries,
  insertSelected,
  returningBatch,
  selectEarlier,
  selectRepeated,
  type Batch,
  type Entry,
} from './entry-sql.js';
import { setEntriesSql } from './set-entries.js';
import { storedId } from './stored-id.js';

/** What one flush did to one aggregate. */
interface Flushed {
  readonly model: EntityModel;
  readonly identity: string;
  readonly changes: readonly RowChange[];
}

type StoredBatch = Batch & {
  readonly store: Store;
  /** A set-based write inserted it, which cannot take back an aggregate's earlier entry. */
  readonly isSetBased?: boolean;
};

const FLUSHED = Symbol('history');
const BATCHES = Symbol('history batches');

/**
 * Gives each aggregate that a unit changes one entry, with the commit. A large unit inserts those
 * of the aggregates that it has cleared early, and replaces one if its aggregate changes again.
 */
export class Recorder {
  /** How many flushed changes each unit kept, when it last looked for cleared aggregates. */
  private readonly kept = new WeakMap<UnitContext, number>();

  constructor(private readonly audited: Audited) {}

  add({ journals }: UnitContext, writes: readonly RowWrite[]): void {
    for (const [aggregate, own] of this.byAggregate(writes)) {
      const model = this.audited.modelOf(aggregate) as EntityModel;
      const root = own.find(({ entity, link }) => entity === aggregate && !link);
      const identity = root ? identityOf(model, rowOf(root)) : identityOfEntity(model, aggregate);
      if (identity === undefined) continue;
      const changes = own.map((write) => changeOf(write, this.audited));
      journals.of<Flushed>(FLUSHED).push({ model, identity, changes });
    }
  }

  async storeCleared(unit: UnitContext): Promise<void> {
    const { journals, tracker } = unit;
    const all = journals.read<Flushed>(FLUSHED);
    if (all.length < (this.kept.get(unit) ?? 0) + BATCH_SIZE) return;
    const [kept, cleared]: [Flushed[], Flushed[]] = [[], []];
    for (const one of all) (tracker.find(one.model, one.identity) ? kept : cleared).push(one);
    this.kept.set(unit, kept.length);
    journals.replace(FLUSHED, kept);
    await this.storeEarly(unit, cleared);
  }

  /** Has a set-based write insert its own entries, after those of the unit's edits so far. */
  async logOf(unit: UnitContext, { family }: EntityModel): Promise<SetLog> {
    const { journals, registry } = unit;
    const all = journals.read<Flushed>(FLUSHED);
    const earlier = all.filter(({ model }) => model.family === family);
    if (earlier.length > 0) {
      journals.replace(
        FLUSHED,
        all.filter(({ model }) => model.family !== family),
      );
      await this.storeEarly(unit, earlier);
    }
    return {
      sql: (changed, bind) => {
        const entries = setEntriesSql(family, changed, this.audited);
        return insertSelected(unit, aggregateTypeOf(family), entries, bind);
      },
      take: (summary) => {
        if (summary === null) return;
        const batch = { ...(JSON.parse(summary) as Batch), store: registry.storeOf(family) };
        journals.of<StoredBatch>(BATCHES).push({ ...batch, isSetBased: true });
      },
    };
  }

  async commit(unit: UnitContext): Promise<void> {
    if (unit.journals.read(BATCHES).length > 1)
      for (const store of this.audited.stores) await this.joinRepeated(unit, store);
    for (const [store, entries] of entriesOf(unit, unit.journals.read(FLUSHED))) {
      await this.takeBackEarlier(unit, store, entries);
      const insert = insertEntries(unit, entries);
      // After the writes, the root is locked, so the entries of one aggregate are in commit order.
      if (insert) unit.addStatement(insert, 'last', store);
    }
  }

  private async storeEarly(unit: UnitContext, flushed: readonly Flushed[]): Promise<void> {
    for (const [store, entries] of entriesOf(unit, flushed))
      await this.storeBatch(unit, store, entries);
  }

  private async storeBatch(unit: UnitContext, store: Store, entries: Entry[]): Promise<void> {
    await this.takeBackEarlier(unit, store, entries);
    const insert = insertEntries(unit, entries);
    if (!insert) return;
    const batch = at(await queryInFlush<Batch>(unit, store, returningBatch(insert)), 0);
    unit.journals.of<StoredBatch>(BATCHES).push({ ...batch, store });
  }

  /** Makes one entry of those that set-based writes have left an aggregate, a batch at a time. */
  private async joinRepeated(unit: UnitContext, store: Store): Promise<void> {
    const batches = batchesOf(unit, store);
    if (!batches.slice(1).some(({ isSetBased }) => isSetBased)) return;
    const { text, values } = selectRepeated(batches);
    const cursor = await unit.sessions.of(store).openCursor(text, values);
    for (let more = true; more;) {
      const rows = await cursor.next(BATCH_SIZE);
      const entries = rows.map(([type, id]) => ({ type, id, flushes: [] }) as Entry);
      if (entries.length > 0) await this.storeBatch(unit, store, entries);
      more = rows.length === BATCH_SIZE;
    }
    await cursor.close();
  }

  /** Moves what this unit has already stored for these aggregates back into their entries. */
  private async takeBackEarlier(unit: UnitContext, store: Store, entries: Entry[]): Promise<void> {
    const batches = batchesOf(unit, store);
    if (batches.length === 0) return;
    type Found = Record<'row' | 'index' | 'changes', string>;
    const found = await queryInFlush<Found>(unit, store, selectEarlier(entries, batches));
    for (const { index, changes } of found) {
      const earlier = (JSON.parse(changes) as StoredChange[]).map((change) => ({
        ...change,
        secrets: this.audited.hasSecrets(change.type) && !change.isVersionOnly ? undefined : {},
      }));
      at(entries, Number(index)).flushes.unshift(earlier);
    }
    if (found.length > 0) await queryInFlush(unit, store, deleteRows(found.map(({ row }) => row)));
  }

  /** A child that moved is a change of both aggregates. */
  private byAggregate(writes: readonly RowWrite[]): Map<object, RowWrite[]> {
    const groups = new Map<object, RowWrite[]>();
    const add = (aggregate: object, write: RowWrite): void => {
      const group = groups.get(aggregate);
      if (group) group.push(write);
      else if (this.audited.modelOf(aggregate)) groups.set(aggregate, [write]);
    };
    for (const write of writes) {
      add(write.aggregate, write);
      if (write.movedFrom) add(write.movedFrom, write);
    }
    return groups;
  }
}

function batchesOf({ journals }: UnitContext, store: Store): StoredBatch[] {
  return journals.read<StoredBatch>(BATCHES).filter((one) => one.store === store);
}

function entriesOf({ registry }: UnitContext, all: readonly Flushed[]): [Store, Entry[]][] {
  const stores = new Map<Store, Map<string, Entry>>();
  for (const { model, identity, changes } of all) {
    const store = registry.storeOf(model);
    const entries = stores.get(store) ?? new Map<string, Entry>();
    const [type, id] = [aggregateTypeOf(model), storedId(model, identity)];
    const entry = entries.get(type + id) ?? { type, id, flushes: [] };
    entry.flushes.push(changes);
    stores.set(store, entries.set(type + id, entry));
  }
  return [...stores].map(([store, entries]) => [store, [...entries.values()]]);
}
