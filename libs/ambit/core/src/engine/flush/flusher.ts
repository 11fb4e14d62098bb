import { AmbitError } from '../../base/ambit-error.js';
import { checkInverses } from '../../diff/check-relations.js';
import { Difference } from '../../diff/difference.js';
import { identityOfEntity } from '../../model/identity.js';
import { NONE } from '../../model/model.js';
import type { RootRow, RowWrite, Store, Written } from '../../port/store.js';
import { addCascaded } from '../../track/cascade.js';
import { applyInverseEdits } from '../../track/inverse-edits.js';
import { assignKeys } from './assign-keys.js';
import { changeSets, commitStores } from './commit.js';
import { confirm } from './confirm.js';
import type { FlushHooks, FlushHost, FlushScope } from './flush-host.js';
import { refuseReplacedLinks } from './replaced-links.js';
import { resolveKeyed } from './resolve-keyed.js';
import { noteWritten, settle } from './settle.js';
import { Watcher } from './watcher.js';

const MAX_ROUNDS = 100;

type Plan = Map<Store, Difference>;

/** Takes a unit's changes from the tracker to the stores. Its caller holds the unit's turn. */
export class Flusher {
  /** The stored roots that the unit has tried to write, for a retry to lock first. */
  readonly contended: RootRow[] = [];
  /** Whether the stores have been asked to commit. */
  isCommitting = false;

  /** @param mayRetry Whether another attempt may follow, and so `contended` is wanted. */
  constructor(
    private readonly host: FlushHost,
    private readonly hooks: FlushHooks,
    private readonly mayRetry: boolean,
  ) {}

  /** What each store would be sent now. */
  diff(): Plan {
    const { tracker, registry } = this.host;
    applyInverseEdits(tracker);
    const keyed = addCascaded(tracker);
    const aggregates = tracker.scan();
    const plan: Plan = new Map();
    for (const store of registry.writeOrder) {
      const own =
        registry.stores.length === 1
          ? aggregates
          : aggregates.filter(({ model }) => registry.storeOf(model) === store);
      if (own.length === 0) continue;
      const difference = new Difference(own);
      if (difference.hasInverses)
        checkInverses(difference.drafts, own, new Set(keyed.map(({ entity }) => entity)));
      plan.set(store, difference);
    }
    return plan;
  }

  contend(roots: readonly RootRow[]): void {
    if (this.mayRetry) for (const root of roots) this.contended.push(root);
  }

  async flush(scope: FlushScope): Promise<void> {
    // A listener's own SQL must not start a flush inside the one that called it.
    if (scope.inCallback) return;
    await this.write(await this.prepare(scope), scope);
    await this.hooks.flushed();
  }

  /** Commits. Gives the function that updates the objects, apart, since its failure is not the commit's. */
  async commit(scope: FlushScope): Promise<() => void> {
    let plan = await this.prepare(scope);
    for (let round = 0; this.mustWriteFirst(plan); round++) {
      if (round === MAX_ROUNDS) throw endlessListeners();
      await this.write(plan, scope);
      plan = await this.prepare(scope);
    }
    const writes = new Map<Store, readonly RowWrite[]>();
    for (const [store, difference] of plan) {
      if (difference.writes.length === 0) continue;
      this.hooks.writing(store, difference);
      writes.set(store, difference.writes);
    }
    const changes = changeSets(this.host, plan, await this.hooks.committing(writes));
    for (const { checks } of changes.values()) this.contend(checks);
    scope.throwIfDoomed();
    this.isCommitting = true;
    const written = await commitStores(this.host, this.hooks, changes);
    return () =>
      plan.forEach((difference, store) =>
        settle(difference, written.get(store) ?? NONE, this.host.tracker),
      );
  }

  /** Runs the listeners that come before a write and reserves keys, until nothing is left to do. */
  private async prepare(scope: FlushScope): Promise<Plan> {
    const { tracker, sessions } = this.host;
    const notified = new Set<object>();
    for (let round = 0; round < MAX_ROUNDS; round++) {
      if (tracker.settings.lazyModels.length > 0) await scope.takeAssigned(tracker);
      if (tracker.settings.resolvesKeys) await resolveKeyed(tracker, scope);
      if (tracker.hasLinkLists) await refuseReplacedLinks(this.host);
      const doubtful = tracker.unconfirmed();
      if (doubtful.length > 0) await confirm(doubtful, this.host);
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
      this.hooks.planned(tracker.all());
      return this.markInFlight(plan);
    }
    throw endlessListeners();
  }

  /** Also files each new aggregate under its key, which may have been given since it was added. */
  private markInFlight(plan: Plan): Plan {
    for (const difference of plan.values()) {
      for (const tracked of difference.next.keys()) {
        tracked.inFlight = true;
        if (tracked.snapshot) continue;
        this.host.tracker.index(tracked, identityOfEntity(tracked.model, tracked.entity));
      }
    }
    return plan;
  }

  private async write(plan: Plan, scope: FlushScope): Promise<void> {
    for (const [store, difference] of plan) {
      this.contend(difference.checks);
      if (difference.writes.length > 0) await this.send(store, difference);
      else this.settle(difference, NONE);
      const writes = heard(store, 'after', difference);
      if (writes.length > 0) await this.notify(store, 'after', writes, scope);
    }
  }

  private async send(store: Store, difference: Difference): Promise<void> {
    this.hooks.writing(store, difference);
    const watcher = new Watcher(this.host, store, difference.written);
    const { written, effects } = await this.host.sessions
      .of(store)
      .write(difference, watcher.start());
    this.settle(difference, written);
    watcher.note(effects);
    this.hooks.written(difference.writes);
  }

  private settle(difference: Difference, written: readonly Written[]): void {
    settle(difference, written, this.host.tracker);
    noteWritten(difference, this.host.tracker);
  }

  private notify(
    store: Store,
    moment: 'before' | 'after',
    writes: RowWrite[],
    scope: FlushScope,
  ): Promise<void> {
    return scope.callBack(async () => {
      for (const write of writes)
        await store.listeners?.notify(moment, write, this.host.manager(store));
    });
  }

  /** Whether a listener or a plugin must see these written before the commit is sent. */
  private mustWriteFirst(plan: Plan): boolean {
    for (const [store, difference] of plan) {
      const { writes } = difference;
      if (writes.length === 0) continue;
      if (heard(store, 'after', difference).length > 0) return true;
      if (this.hooks.needsWritten(writes)) return true;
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

function endlessListeners(): AmbitError {
  return new AmbitError(
    'INVALID_AGGREGATE',
    `The unit still had new changes after ${MAX_ROUNDS} rounds of listeners. ` +
      'Look for a listener or subscriber that edits an entity each time it runs.',
  );
}
