import { Difference } from '../../diff/difference.js';
import { AmbitError } from '../../base/ambit-error.js';
import { eventName } from '../events/unit-events.js';
import type { UnitWork } from '../unit/plugin.js';
import type { Scope } from '../unit/scope.js';
import { identityOfEntity } from '../../model/identity.js';
import type { RootRow, RowWrite, Store } from '../../port/store.js';
import type { UnitOfWork } from '../unit/unit-context.js';
import { assignKeys } from './assign-keys.js';
import { addCascaded } from '../../track/cascade.js';
import { commitStores } from './commit.js';
import { carryOn, settle } from './settle.js';

const MAX_ROUNDS = 100;
const WRITES = Symbol('writes');

type Plan = Map<Store, Difference>;

/** Takes a unit's changes from the tracker to the stores. Its caller holds the unit's turn. */
export class Flusher {
  /** The stored roots that the unit has tried to write, for a retry to lock first. */
  readonly contended: RootRow[] = [];
  /** Whether the stores have been asked to commit. */
  isCommitting = false;

  constructor(private readonly unit: UnitOfWork) {}

  private get work(): UnitWork {
    return { writes: this.unit.journals.read(WRITES), events: this.unit.events.raised };
  }

  /** What each store would be sent now. */
  diff(): Plan {
    const { tracker, registry, runtime } = this.unit;
    if (runtime.cascades) addCascaded(tracker);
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

  contend(roots: readonly RootRow[]): void {
    if (this.unit.settings.mayRetry) for (const root of roots) this.contended.push(root);
  }

  async flush(scope: Scope): Promise<void> {
    // A listener's own SQL must not start a flush inside the one that called it.
    if (!scope.inCallback) await this.write(await this.prepare(scope), scope);
  }

  /** Commits, and gives what is left to do to the objects, which must not make it look failed. */
  async commit(scope: Scope): Promise<() => void> {
    let plan = await this.prepare(scope);
    for (let round = 0; this.mustWriteFirst(plan); round++) {
      if (round === MAX_ROUNDS) throw endlessListeners();
      await this.write(plan, scope);
      plan = await this.prepare(scope);
    }
    const { unit } = this;
    const { unhandled } = unit.events;
    if (unhandled) throw lateEvent(unhandled.event);
    for (const [store, { writes }] of plan) this.announce(store, writes);
    for (const plugin of unit.runtime.plugins)
      if (plugin.committing) await plugin.committing(unit, this.work);
    unit.throwIfDoomed(scope);
    this.isCommitting = true;
    await commitStores(unit, plan);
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
      if (!ready) continue;
      this.unit.events.collect(tracker.all());
      return this.indexNew(plan);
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
      this.contend(difference.checks);
      this.announce(store, difference.writes);
      if (difference.writes.length > 0) await this.unit.sessions.of(store).write(difference);
      settle(difference, this.unit.tracker);
      carryOn(difference, this.unit.tracker);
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

  private announce(store: Store, writes: readonly RowWrite[]): void {
    const { unit } = this;
    const { plugins, readSide } = unit.runtime;
    if (writes.length === 0) return;
    readSide.beforeWrite(unit, writes);
    unit.timeline?.changes(store, writes);
    if (!plugins.some((plugin) => plugin.keepsWrites)) return;
    const journal = unit.journals.of<RowWrite>(WRITES);
    for (const write of writes) journal.push(write);
  }

  /** Whether a listener or a plugin must see these written before the commit is sent. */
  private mustWriteFirst(plan: Plan): boolean {
    const { unit } = this;
    for (const [store, difference] of plan) {
      const { writes } = difference;
      if (writes.length === 0) continue;
      if (heard(store, 'after', difference).length > 0) return true;
      if (unit.runtime.plugins.some((plugin) => plugin.needsWritten?.(unit, writes))) return true;
    }
    return false;
  }
}

function heard(
  { listeners }: Store,
  moment: 'before' | 'after',
  { writes }: Difference,
): RowWrite[] {
  return listeners ? writes.filter((write) => !write.link && listeners.hears(moment, write)) : [];
}

function lateEvent(event: object): AmbitError {
  return new AmbitError(
    'EVENT_CASCADE',
    `${eventName(event)} was raised during the commit, too late for its \`before-commit\` handler. ` +
      'Nothing was written. Raise it from the domain, and not from a listener or a participant.',
  );
}

function endlessListeners(): AmbitError {
  return new AmbitError(
    'INVALID_AGGREGATE',
    `The unit still had new changes after ${MAX_ROUNDS} rounds of listeners. ` +
      'Look for a listener or subscriber that edits an entity each time it runs.',
  );
}
