import type { Lock } from 'ambit-uow/domain';
import { Difference } from '../diff/difference.js';
import { AmbitError } from '../errors/ambit-error.js';
import { staleAggregate } from '../errors/conflict.js';
import type { Scope } from '../scope/scope.js';
import { identityOf, joinKey, label } from '../store/identity.js';
import { at, type EntityModel } from '../store/model.js';
import type { Loaded, LoadRequest } from '../store/store.js';
import type { Snapshot } from '../track/snapshot.js';
import type { Tracked } from '../track/tracker.js';
import type { UnitOfWork } from '../unit/unit-of-work.js';
import { hydrate, snapshotOf, type Hydrated } from './hydrate.js';
import { Loader } from './loader.js';

/** Loads through a unit's identity map. */
export class TrackingLoader extends Loader<UnitOfWork> {
  async load(
    scope: Scope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]> {
    const { tracker } = this.host;
    const rowLock = lock === 'optimistic' ? undefined : lock;
    const known = keys.map((key) => {
      const tracked = tracker.find(model, joinKey(key));
      return rowLock && tracked?.snapshot && !tracked.held && !tracked.removed
        ? undefined
        : tracked?.entity;
    });
    const wanted = keys.filter((_, index) => !known[index]);
    const fetched = wanted.length > 0 ? await this.fetch(scope, model, wanted, rowLock) : [];
    this.host.admit(scope);
    let next = 0;
    return known.map((hit) => {
      const entity = hit ?? fetched[next++];
      const tracked = entity && tracker.standingOf(entity);
      if (entity && !tracked) throw releasedWhileLoading(model, entity);
      if (!tracked || !isVisible(tracked) || !model.modelOf(tracked.entity)) return undefined;
      tracked.optimistic ||= lock === 'optimistic';
      return entity;
    });
  }

  /** Reloads an aggregate in place. It says whether the aggregate is still stored. */
  async refresh(scope: Scope, tracked: Tracked): Promise<boolean> {
    const { model, snapshot } = tracked;
    if (!snapshot) return false;
    const session = this.host.sessions.of(this.host.registry.storeOf(model));
    const key = model.key.map((index) => snapshot.row[index] as string);
    const [[loaded] = []] = await session.load([
      { model: model.family, keys: [key], lock: undefined },
    ]);
    if (loaded?.model !== model) {
      this.host.tracker.release(tracked);
      return false;
    }
    tracked.removed = false;
    await this.complete(scope, [this.reload(tracked, loaded)]);
    return true;
  }

  protected accept(
    { model, lock }: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined {
    const { tracker } = this.host;
    let tracked = tracker.find(model, (loaded && identityOf(model, loaded.row)) ?? joinKey(key));
    if (!loaded && lock === 'skip-locked') return undefined;
    if (tracked?.snapshot && lock) tracked = this.catchUp(tracked, tracked.snapshot, loaded, built);
    if (!tracked && loaded) {
      const aggregate = hydrate(loaded);
      built.push(aggregate);
      tracked = tracker.loaded(snapshotOf(aggregate));
    }
    if (tracked?.snapshot && lock && lock !== 'share') tracked.held = true;
    return tracked?.entity;
  }

  protected completed(aggregates: readonly Hydrated[]): void {
    for (const aggregate of aggregates) {
      const tracked = this.host.tracker.standingOf(aggregate.entity);
      if (tracked) replaceSnapshot(tracked, snapshotOf(aggregate));
    }
  }

  /** Squares an aggregate that was read before with the row that has now been locked. */
  private catchUp(
    tracked: Tracked,
    snapshot: Snapshot,
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): Tracked | undefined {
    const { model } = tracked;
    const version = model.version ?? -1;
    if (loaded?.model === model && loaded.row[version] === snapshot.row[version]) return tracked;
    if (tracked.optimistic || new Difference([tracked]).writes.length > 0) {
      const root = { model, row: snapshot.row };
      this.host.flusher.contended.push(root);
      throw staleAggregate(root);
    }
    if (loaded?.model !== model) {
      this.host.tracker.release(tracked);
      return undefined;
    }
    built.push(this.reload(tracked, loaded));
    return tracked;
  }

  private reload(tracked: Tracked, loaded: Loaded): Hydrated {
    const aggregate = hydrate(loaded, tracked.snapshot);
    replaceSnapshot(tracked, snapshotOf(aggregate));
    return aggregate;
  }
}

function replaceSnapshot(tracked: Tracked, snapshot: Snapshot): void {
  if (tracked.durable === tracked.snapshot) tracked.durable = snapshot;
  tracked.snapshot = snapshot;
}

function isVisible({ model, entity, removed }: Tracked): boolean {
  if (removed) return false;
  return model.deleteDate === undefined || at(model.fields, model.deleteDate).read(entity) == null;
}

function releasedWhileLoading(model: EntityModel, entity: object): AmbitError {
  return new AmbitError(
    'NOT_TRACKED',
    `${label(model, entity)} was cleared or detached while it was being loaded. Await the load first.`,
    { aggregate: model.name },
  );
}
