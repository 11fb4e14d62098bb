import {
  at,
  identityOf,
  identityOfEntity,
  type EntityModel,
  type RowWrite,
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
  returningBatch,
  selectEarlier,
  type Batch,
  type Entry,
} from './entry-sql.js';
import { storedId } from './stored-id.js';

/** What one flush did to one aggregate. */
interface Flushed {
  readonly model: EntityModel;
  readonly identity: string;
  readonly changes: readonly RowChange[];
}

type StoredBatch = Batch & { readonly store: Store };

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
    for (const [store, entries] of entriesOf(unit, cleared)) {
      await this.takeBackEarlier(unit, store, entries);
      const insert = insertEntries(unit, entries);
      if (!insert) continue;
      const batch = at(await queryInFlush<Batch>(unit, store, returningBatch(insert)), 0);
      journals.of<StoredBatch>(BATCHES).push({ ...batch, store });
    }
  }

  async commit(unit: UnitContext): Promise<void> {
    for (const [store, entries] of entriesOf(unit, unit.journals.read(FLUSHED))) {
      await this.takeBackEarlier(unit, store, entries);
      const insert = insertEntries(unit, entries);
      // After the writes, the root is locked, so the entries of one aggregate are in commit order.
      if (insert) unit.addStatement(insert, 'last', store);
    }
  }

  /** Moves what this unit has already stored for these aggregates back into their entries. */
  private async takeBackEarlier(unit: UnitContext, store: Store, entries: Entry[]): Promise<void> {
    const batches = unit.journals.read<StoredBatch>(BATCHES).filter((one) => one.store === store);
    if (batches.length === 0) return;
    type Found = Record<'row' | 'index' | 'changes', string>;
    const found = await queryInFlush<Found>(unit, store, selectEarlier(entries, batches));
    for (const { index, changes } of found) {
      const earlier = (JSON.parse(changes) as StoredChange[]).map((change) => ({
        ...change,
        secrets: this.audited.hasSecrets(change.type) ? undefined : {},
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
