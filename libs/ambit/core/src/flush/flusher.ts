import { Difference } from '../diff/difference.js';
import { AmbitError } from '../errors/ambit-error.js';
import type { Scope } from '../scope/scope.js';
import { identityOfEntity } from '../store/identity.js';
import type { ChangeSet, RootCheck, RootRow, RowWrite, Store } from '../store/store.js';
import type { UnitOfWork } from '../unit/unit-of-work.js';
import { assignKeys } from './assign-keys.js';
import { settle } from './settle.js';

const MAX_ROUNDS = 100;

type Plan = Map<Store, Difference>;

/** Takes a unit's changes from the tracker to the stores. Its caller holds the unit's turn. */
export class Flusher {
  /** The stored roots that the unit has tried to write, for a retry to lock first. */
  readonly contended: RootRow[] = [];

  constructor(private readonly unit: UnitOfWork) {}

  /** What each store would be sent now. */
  diff(): Plan {
    const { tracker, registry } = this.unit;
    const aggregates = tracker.all();
    const plan: Plan = new Map();
    for (const store of registry.stores) {
      const own =
        registry.stores.length === 1
          ? aggregates
          : aggregates.filter(({ model }) => registry.storeOf(model) === store);
      if (own.length > 0) plan.set(store, new Difference(own));
    }
    return plan;
  }

  async flush(scope: Scope): Promise<void> {
    // A listener's own SQL must not start a flush inside the one that called it.
    if (!scope.inCallback) await this.write(await this.prepare(scope), scope);
  }

  /** Commits, and gives what is left to do to the objects, which must not make it look failed. */
  async commit(scope: Scope): Promise<() => void> {
    let plan = await this.prepare(scope);
    for (let round = 0; heardAfter(plan); round++) {
      if (round === MAX_ROUNDS) throw endlessListeners();
      await this.write(plan, scope);
      plan = await this.prepare(scope);
    }
    this.unit.throwIfDoomed(scope);
    const changes = new Map<Store, ChangeSet>();
    for (const [store, difference] of plan) {
      const checks = [...difference.checks, ...this.optimisticChecks(store, difference)];
      for (const check of checks) this.contended.push(check);
      if (checks.length + difference.writes.length > 0)
        changes.set(store, { checks, writes: difference.writes });
    }
    const writer = await this.soleWriter([...changes.keys()]);
    if (writer) await this.unit.sessions.of(writer).commit(changes.get(writer));
    return () => plan.forEach((difference) => settle(difference, this.unit.tracker));
  }

  /** Runs the listeners that come before a write and reserves keys, until nothing is left to do. */
  private async prepare(scope: Scope): Promise<Plan> {
    const { tracker, sessions } = this.unit;
    const notified = new Set<object>();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      const plan = this.diff();
      let ready = true;
      for (const [store, difference] of plan) {
        const unheard = heard(store, 'before', difference).filter(
          ({ entity }) => !notified.has(entity),
        );
        for (const { entity } of unheard) notified.add(entity);
        if (unheard.length > 0) await this.notify(store, 'before', unheard, scope);
        else if (difference.missing.length > 0)
          await assignKeys(difference, sessions.of(store), tracker);
        else continue;
        ready = false;
      }
      if (ready) return this.indexNew(plan);
    }
    throw endlessListeners();
  }

  private indexNew(plan: Plan): Plan {
    for (const difference of plan.values()) {
      for (const tracked of difference.next.keys()) {
        if (tracked.snapshot) continue;
        this.unit.tracker.index(tracked, identityOfEntity(tracked.model, tracked.entity));
      }
    }
    return plan;
  }

  private async write(plan: Plan, scope: Scope): Promise<void> {
    for (const [store, difference] of plan) {
      for (const check of difference.checks) this.contended.push(check);
      if (difference.writes.length > 0) await this.unit.sessions.of(store).write(difference);
      settle(difference, this.unit.tracker);
      const writes = heard(store, 'after', difference);
      if (writes.length > 0) await this.notify(store, 'after', writes, scope);
    }
  }

  private notify(
    store: Store,
    moment: 'before' | 'after',
    writes: RowWrite[],
    scope: Scope,
  ): Promise<void> {
    return this.unit.callBack(scope, async () => {
      for (const write of writes)
        await store.listeners?.notify(moment, write, this.unit.manager(store));
    });
  }

  private optimisticChecks(store: Store, difference: Difference): RootCheck[] {
    const { tracker, registry } = this.unit;
    return tracker.all().flatMap((tracked) => {
      const { model, snapshot, optimistic, held } = tracked;
      if (!optimistic || !snapshot || held || difference.written.has(tracked)) return [];
      return registry.storeOf(model) === store
        ? [{ model, row: snapshot.row, intent: 'read', held }]
        : [];
    });
  }

  private async soleWriter(changed: readonly Store[]): Promise<Store | undefined> {
    const { sessions, registry } = this.unit;
    const pinned = sessions.pinnedStores().filter((store) => !changed.includes(store));
    if (changed.length + pinned.length <= 1) return changed[0] ?? pinned[0];
    const writers = [...changed];
    for (const store of pinned) if (await sessions.of(store).hasWritten()) writers.push(store);
    if (writers.length <= 1) return writers[0] ?? pinned[0];
    throw new AmbitError(
      'MULTIPLE_DATABASES',
      `One unit wrote to, or locked rows in, ${writers.map((store) => registry.nameOf(store)).join(' and ')}, ` +
        'which cannot commit as one. Nothing was written. Give each database a unit of its own.',
    );
  }
}

function heard(
  { listeners }: Store,
  moment: 'before' | 'after',
  { writes }: Difference,
): RowWrite[] {
  return listeners ? writes.filter((write) => !write.link && listeners.hears(moment, write)) : [];
}

function heardAfter(plan: Plan): boolean {
  return [...plan].some(([store, difference]) => heard(store, 'after', difference).length > 0);
}

function endlessListeners(): AmbitError {
  return new AmbitError(
    'INVALID_AGGREGATE',
    `The unit still had new changes after ${MAX_ROUNDS} rounds of listeners. ` +
      'Look for a listener or subscriber that edits an entity each time it runs.',
  );
}
