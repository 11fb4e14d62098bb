import type { Lock } from 'ambit-uow/domain';
import { AmbitError } from '../../base/ambit-error.js';
import { Difference } from '../../diff/difference.js';
import { identityOf, joinKey, label } from '../../model/identity.js';
import { at, type EntityModel, type Row } from '../../model/model.js';
import type { Predicate, Selection } from '../../model/predicate.js';
import { staleAggregate } from '../../port/conflict.js';
import type { Loaded, LoadRequest } from '../../port/store.js';
import { countWith, overlayFor, selectWith, type Overlay } from '../../query/overlay.js';
import { isPending, visibility } from '../../query/pending.js';
import { hydrate, snapshotOf, type Hydrated } from '../../track/hydrate.js';
import { sameRow, sameRows } from '../../track/same-rows.js';
import type { Snapshot } from '../../track/snapshot.js';
import type { Tracked } from '../../track/tracked.js';
import type { LoadScope, TrackingHost } from './load-host.js';
import { Loader } from './loader.js';

/** Loads through a unit's identity map. */
export class TrackingLoader extends Loader<TrackingHost> {
  async load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]> {
    const { tracker } = this.host;
    const rowLock = lock === 'optimistic' ? undefined : lock;
    const where = this.host.filterOf(model);
    const visible = visibility(model, where);
    const known = keys.map((key) => tracker.find(model, joinKey(key)));
    const needsLock = (tracked: Tracked | undefined): boolean =>
      Boolean(rowLock && tracked?.snapshot && !tracked.held && visible(tracked));
    const relocking = known.map(needsLock);
    // The stored row of a tracked aggregate may fail a filter that its pending state meets.
    const unfiltered = (index: number): boolean => Boolean(where && relocking[index]);
    const wanted = (index: number): boolean => !known[index] || at(relocking, index);
    const fetch = (
      chosen: (index: number) => boolean,
      filters?: Predicate,
    ): Promise<(object | undefined)[]> =>
      this.fetch(scope, {
        model: model.family,
        lock: rowLock,
        where: filters,
        keys: keys.filter((_, index) => chosen(index)),
      });
    const [filtered, plain] =
      where && relocking.includes(true)
        ? await Promise.all([
            fetch((index) => wanted(index) && !unfiltered(index), where),
            fetch(unfiltered),
          ])
        : [await fetch(wanted, where), []];
    scope.admit();
    let [nextFiltered, nextPlain] = [0, 0];
    return known.map((hit, index) => {
      let entity = hit?.entity;
      if (unfiltered(index)) entity = plain[nextPlain++];
      else if (wanted(index)) entity = filtered[nextFiltered++];
      const tracked = entity && this.entryOf(model, entity);
      if (!tracked || !visible(tracked)) return undefined;
      tracked.optimistic ||= lock === 'optimistic';
      return entity;
    });
  }

  select(scope: LoadScope, selection: Selection, lock?: Lock): Promise<object[]> {
    const { model } = selection;
    return scope.reading(async () => {
      const overlay = await this.overlayFor(scope, selection);
      const rows = await selectWith(overlay, this.sessionOf(model), selection);
      const request = { model: model.family, keys: [], lock: selection.lock };
      const built: Hydrated[] = [];
      const mayBeKnown = overlay.found.length > 0 || this.host.tracker.hasAny(model);
      const found = mayBeKnown
        ? rows
            .map((row) => ('entity' in row ? row.entity : this.accept(request, [], row, built)))
            .filter((root) => root !== undefined)
        : rows.map((row) => this.track(row, identityOf(model, row.row), selection.lock, built));
      await this.complete(scope, built);
      if (lock === 'optimistic')
        for (const root of found) this.entryOf(model, root).optimistic = true;
      return found;
    });
  }

  count(scope: LoadScope, selection: Selection): Promise<number> {
    return scope.reading(async () => {
      const overlay = await this.overlayFor(scope, selection);
      return countWith(overlay, this.sessionOf(selection.model), selection);
    });
  }

  /** Reloads an aggregate in place. It says whether the aggregate is still stored. */
  async refresh(scope: LoadScope, tracked: Tracked): Promise<boolean> {
    const { model, snapshot } = tracked;
    if (!snapshot) return false;
    const key = model.key.map((index) => snapshot.row[index] as string);
    const [[loaded] = []] = await this.host.load(this.host.registry.storeOf(model), [
      { model: model.family, keys: [key], lock: undefined, where: this.host.filterOf(model) },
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
    const identity = (loaded && identityOf(model, loaded.row)) ?? joinKey(key);
    let tracked = tracker.find(model, identity);
    if (!loaded && lock === 'skip-locked') return undefined;
    if (tracked?.snapshot && lock) tracked = this.catchUp(tracked, tracked.snapshot, loaded, built);
    if (!tracked) return loaded && this.track(loaded, identity, lock, built);
    if (tracked.snapshot && holds(lock)) tracked.held = true;
    return tracked.entity;
  }

  protected completed(aggregates: readonly Hydrated[]): void {
    for (const aggregate of aggregates) {
      const tracked = this.host.tracker.entryOf(aggregate.entity);
      if (tracked) replaceSnapshot(tracked, snapshotOf(aggregate));
    }
  }

  private overlayFor(scope: LoadScope, selection: Selection): Promise<Overlay> {
    const { host } = this;
    return overlayFor(
      host,
      selection,
      scope.inCallback ? undefined : () => host.flusher.flush(scope),
    );
  }

  /** Builds an aggregate that the unit does not have yet. */
  private track(
    loaded: Loaded,
    identity: string | undefined,
    lock: LoadRequest['lock'],
    built: Hydrated[],
  ): object {
    const aggregate = hydrate(loaded);
    built.push(aggregate);
    this.host.tracker.loaded(snapshotOf(aggregate), identity).held = holds(lock);
    return aggregate.entity;
  }

  private entryOf(model: EntityModel, entity: object): Tracked {
    const tracked = this.host.tracker.entryOf(entity);
    if (tracked) return tracked;
    throw new AmbitError(
      'NOT_TRACKED',
      `${label(model, entity)} was cleared or detached while it was being loaded. Await the load first.`,
      { aggregate: model.name },
    );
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
    // SQL can change a row and leave its version. What a unit wrote may be spelled otherwise when read.
    const isCurrent = (row: Row): boolean =>
      tracked.handedIn ? row[version] === snapshot.row[version] : sameRow(row, snapshot.row);
    if (loaded?.model === model && isCurrent(loaded.row)) {
      if (!isPending(tracked) && !sameRows(loaded, snapshot))
        built.push(this.reload(tracked, loaded));
      return tracked;
    }
    if (tracked.optimistic || new Difference([tracked]).writes.length > 0) {
      const root = { model, row: snapshot.row };
      this.host.flusher.contend([root]);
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

function holds(lock: LoadRequest['lock']): boolean {
  return lock !== undefined && lock !== 'share';
}

function replaceSnapshot(tracked: Tracked, snapshot: Snapshot): void {
  if (tracked.committed === tracked.snapshot) tracked.committed = snapshot;
  tracked.snapshot = snapshot;
}
