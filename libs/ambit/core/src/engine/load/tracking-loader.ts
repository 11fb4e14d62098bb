import type { Lock } from 'ambit-uow/domain';
import { AmbitError } from '../../base/ambit-error.js';
import { identityOf, joinKey, label } from '../../model/identity.js';
import { at, NONE, type EntityModel } from '../../model/model.js';
import type { Predicate, Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest } from '../../port/store.js';
import { countWith, overlayFor, selectWith, type Overlay } from '../../query/overlay.js';
import type { PathStep } from '../../query/paths.js';
import { visibility } from '../../query/pending.js';
import { hydrate, snapshotOf, type Hydrated } from '../../track/hydrate.js';
import { applyInverseEdits } from '../../track/inverse-edits.js';
import { isStale, Nodes } from '../../track/nodes.js';
import { pullEvents } from '../../track/recorded-events.js';
import { sameRows } from '../../track/same-rows.js';
import type { Tracked } from '../../track/tracked.js';
import { resolveKeyed } from '../flush/resolve-keyed.js';
import { CatchUp, type Reason } from './catch-up.js';
import type { Graph } from './graph.js';
import type { LoadBatch } from './load-batch.js';
import type { LoadScope, TrackingHost } from './load-host.js';
import { Loader, type Building } from './loader.js';
import { RefreshRequest } from './refresh-request.js';

/** Loads through a unit's identity map. */
export class TrackingLoader extends Loader<TrackingHost> {
  private readonly catchUp = new CatchUp(this.host);
  private copies: WeakMap<Hydrated, () => void> | undefined;
  /** The aggregates of each load that is still to take their final snapshots. */
  private readonly underWay: Hydrated[][] = [];

  async load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
    steps: readonly PathStep[] = NONE,
  ): Promise<(object | undefined)[]> {
    const { tracker } = this.host;
    const find = (key: string[]): Tracked | undefined => tracker.find(model, joinKey(key));
    // An edit of an object whose snapshot is still to be taken would count as stored.
    while (this.underWay.some(({ length }) => length > 0) && !scope.inCallback && keys.some(find))
      await scope.reading(async () => {});
    const rowLock = lock === 'optimistic' ? undefined : lock;
    const where = this.host.filterOf(model);
    const visible = visibility(model, where);
    const known = keys.map(find);
    const needsRead = (tracked: Tracked | undefined): boolean =>
      Boolean(
        tracked?.snapshot && (isStale(tracked) || (rowLock && !tracked.held && visible(tracked))),
      );
    const rereading = known.map(needsRead);
    // The stored row of a tracked aggregate may fail a filter that its pending state meets.
    const unfiltered = (index: number): boolean => Boolean(where && rereading[index]);
    const wanted = (index: number): boolean => !known[index] || at(rereading, index);
    const paths = steps.length > 0 ? { model, steps } : undefined;
    const hits = paths ? known.flatMap((hit) => (hit && visible(hit) ? [hit.entity] : [])) : NONE;
    const fetch = (
      chosen: (index: number) => boolean,
      filters?: Predicate,
    ): Promise<(object | undefined)[]> =>
      this.fetch(
        scope,
        {
          model: model.family,
          lock: rowLock,
          where: filters,
          keys: keys.filter((_, index) => chosen(index)),
        },
        paths,
      );
    const [filtered, plain] =
      (where && rereading.includes(true)) || hits.length > 0
        ? await Promise.all([
            fetch((index) => wanted(index) && !unfiltered(index), where),
            fetch(unfiltered),
            paths && hits.length > 0 && this.relate(scope, hits, paths),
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

  select(
    scope: LoadScope,
    selection: Selection,
    lock?: Lock,
    steps: readonly PathStep[] = NONE,
  ): Promise<object[]> {
    const { model } = selection;
    return scope.reading(async () => {
      const overlay = await this.overlayFor(scope, selection);
      const building: Building = { built: [], linker: undefined };
      const linker = this.hasRelated(model, steps) ? this.linkerOf(building) : undefined;
      linker?.foresee([{ model, steps, entities: overlay.found.map(({ entity }) => entity) }]);
      const asked = { ...selection, include: linker?.supply.alongWithNeeds(model, steps) };
      const rows = await selectWith(overlay, this.sessionOf(model), asked);
      const request = { model: model.family, keys: [], lock: selection.lock };
      const mayBeKnown = overlay.found.length > 0 || this.host.tracker.hasAny(model);
      const fill = ({ built }: Building): object[] => {
        const entities = mayBeKnown
          ? rows
              .map((row) => ('entity' in row ? row.entity : this.accept(request, [], row, built)))
              .filter((root) => root !== undefined)
          : rows.map((row) => this.track(row, identityOf(model, row.row), selection.lock, built));
        linker?.jobs.push({ model, entities, steps });
        return entities;
      };
      const found = await this.building(scope, fill, building);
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

  /** Brings outdated aggregates up to date, whatever the filters say of them now. */
  async reread(scope: LoadScope, aggregates: readonly Tracked[]): Promise<void> {
    const keys = new Map<EntityModel, string[][]>();
    for (const { model, snapshot } of aggregates) {
      if (!snapshot) continue;
      const key = model.key.map((index) => snapshot.row[index] as string);
      if (!keys.get(model.family)?.push(key)) keys.set(model.family, [key]);
    }
    await Promise.all(
      [...keys].map(([model, own]) => this.fetch(scope, { model, keys: own, lock: undefined })),
    );
  }

  /** Reloads an aggregate in place. It says whether the aggregate is still stored. */
  refresh(scope: LoadScope, tracked: Tracked): Promise<boolean> {
    applyInverseEdits(this.host.tracker);
    const asked = new RefreshRequest(tracked);
    return scope.reading(() => this.reload(scope, tracked, asked));
  }

  private async reload(
    scope: LoadScope,
    tracked: Tracked,
    asked: RefreshRequest,
  ): Promise<boolean> {
    const { tracker, registry } = this.host;
    const { model, entity, snapshot } = tracked;
    if (!snapshot) return false;
    const store = registry.storeOf(model);
    const key = model.key.map((index) => snapshot.row[index] as string);
    const building: Building = { built: [], linker: undefined };
    const linker = this.hasRelated(model, NONE) ? this.linkerOf(building) : undefined;
    const include = linker?.supply.along(model.family, NONE);
    const [[loaded] = []] = await this.host.load(store, [
      {
        model: model.family,
        keys: [key],
        lock: undefined,
        where: this.host.filterOf(model),
        include,
      },
    ]);
    if (loaded?.model !== model) {
      tracker.release(tracked);
      return false;
    }
    tracked.outdated = tracked.predatesLock = false;
    const fill = ({ built }: Building): void => {
      if (asked.mustKeepEdits())
        return void built.push(this.copyFor(tracked, loaded, tracked.held ? 'own-write' : 'lock'));
      // Its recorded events are dropped too, since the dropped edits caused them.
      pullEvents(tracked.counterpart?.object ?? entity);
      built.push(hydrate(loaded, snapshot));
      Object.assign(tracked, { removed: false, mustConfirm: false });
      this.completed(built);
    };
    await this.building(scope, fill, building);
    return true;
  }

  protected accept(
    { model, lock }: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined {
    const identity = (loaded && identityOf(model, loaded.row)) ?? joinKey(key);
    const tracked = this.host.tracker.find(model, identity);
    if (!loaded && lock === 'skip-locked') return undefined;
    if (!tracked) return loaded && this.track(loaded, identity, lock, built);
    const { snapshot, outdated, predatesLock, held } = tracked;
    if (!snapshot || !(lock || outdated || predatesLock)) return tracked.entity;
    const reason = outdated && (held || !(lock || predatesLock)) ? 'own-write' : 'lock';
    tracked.predatesLock = false;
    if (reason === 'own-write') tracked.outdated = false;
    if (loaded?.model !== tracked.model) {
      if (this.catchUp.missing(tracked, snapshot, reason)) return tracked.entity;
      return loaded && this.track(loaded, identity, lock, built);
    }
    // A trigger may have rewritten what the object sent, which the rows alone do not show.
    if (reason === 'lock' && sameRows(loaded, snapshot)) tracked.held ||= holds(lock);
    else built.push(this.copyFor(tracked, loaded, reason, holds(lock)));
    return tracked.entity;
  }

  /** The keys and links of a stale holder, which its relations are followed by, may have changed. */
  protected override addHolders(batch: LoadBatch): void {
    const { tracker, registry } = this.host;
    const nodes = new Nodes(tracker);
    for (const { model, entities } of batch.known) {
      for (const entity of entities) {
        const root = nodes.find(model, entity)?.root;
        if (!root?.snapshot || !isStale(root)) continue;
        const { family, key: fields } = root.model;
        const { row } = root.snapshot;
        if (batch.has(family, identityOf(family, row) as string)) continue;
        const keys = [fields.map((index) => row[index] as string)];
        batch.add(registry.storeOf(family), { model: family, keys, lock: undefined }, undefined);
      }
    }
  }

  protected graphOf(built: Hydrated[]): Graph {
    const { host } = this;
    const { tracker } = host;
    return {
      roots: tracker,
      accept: (loaded) =>
        void this.accept(
          { model: loaded.model.family, keys: [], lock: undefined },
          [],
          loaded,
          built,
        ),
      visibility: (model) => visibility(model, host.filterOf(model)) as (root: object) => boolean,
      prepare: () => applyInverseEdits(tracker),
      noteInverse: ({ model, entity }, inverse) => {
        tracker.noteInverse(model);
        host.includedSide(entity, inverse);
      },
    };
  }

  protected override building<T>(
    scope: LoadScope,
    fill: (building: Building) => T | Promise<T>,
    building: Building = { built: [], linker: undefined },
  ): Promise<T> {
    const { built } = building;
    return this.withheld(built, async () => {
      const result = await super.building(scope, fill, building);
      for (let merged = 0; this.copies && merged < built.length;) {
        const merges = built.slice(merged).flatMap((each) => this.copies?.get(each) ?? []);
        merged = built.length;
        for (const merge of merges) merge();
        // A merge may have moved a reference that was included.
        if (merges.length > 0 && building.linker) await this.complete(scope, building, merged);
      }
      return result;
    });
  }

  protected completed(aggregates: readonly Hydrated[]): void {
    const { tracker } = this.host;
    for (const aggregate of aggregates) {
      const tracked = tracker.entryOf(aggregate.entity);
      if (tracked) tracker.reloaded(tracked, snapshotOf(aggregate));
    }
  }

  /** Runs a step that is still to take snapshots of `built`, and gives other branches no object meanwhile. */
  private async withheld<T>(built: Hydrated[], step: () => Promise<T>): Promise<T> {
    this.underWay.push(built);
    try {
      return await step();
    } finally {
      this.underWay.splice(this.underWay.indexOf(built), 1);
    }
  }

  /** Builds a second copy of a tracked aggregate, which `building` merges into it in one go. */
  private copyFor(tracked: Tracked, loaded: Loaded, reason: Reason, isLocked = false): Hydrated {
    const copy = hydrate(loaded);
    (this.copies ??= new WeakMap()).set(copy, () => {
      this.catchUp.found(tracked, copy, reason);
      tracked.held ||= isLocked;
    });
    return copy;
  }

  private async overlayFor(scope: LoadScope, selection: Selection): Promise<Overlay> {
    const { host } = this;
    if (host.tracker.settings.lazyModels.length > 0 && !scope.inCallback)
      await scope.takeAssigned(host.tracker);
    if (host.tracker.settings.resolvesKeys && !scope.inCallback)
      await resolveKeyed(host.tracker, scope);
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
}

function holds(lock: LoadRequest['lock']): boolean {
  return lock !== undefined && lock !== 'share';
}
