import type { Lock } from 'ambit-uow/domain';
import { NONE, type EntityModel } from '../../model/model.js';
import type { Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest, Session } from '../../port/store.js';
import type { PathStep } from '../../query/paths.js';
import type { Hydrated } from '../../track/hydrate.js';
import { membersOf, setMembers } from '../../track/inverse-sides.js';
import { itemsOf } from '../../track/snapshot.js';
import type { Graph } from './graph.js';
import { eagerJoinsOf } from './includes.js';
import { Linker } from './linker.js';
import { heardOf, listening } from './listening.js';
import { LoadBatch, type Paths } from './load-batch.js';
import type { LoadHost, LoadScope } from './load-host.js';

/** One load on its way. */
export interface Building {
  readonly built: Hydrated[];
  /** Absent unless there are relations to load. */
  linker: Linker | undefined;
}

/** Fetches aggregates for a scope. A subclass decides what becomes of them. */
export abstract class Loader<Host extends LoadHost = LoadHost> {
  constructor(protected readonly host: Host) {}

  /** The aggregate of each key, or `undefined` where there is none. */
  abstract load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
    steps?: readonly PathStep[],
  ): Promise<(object | undefined)[]>;

  /** The aggregates that a selection finds, in its order. */
  abstract select(
    scope: LoadScope,
    selection: Selection,
    lock?: Lock,
    steps?: readonly PathStep[],
  ): Promise<object[]>;

  abstract count(scope: LoadScope, selection: Selection): Promise<number>;

  /** Loads relations of entities that are in memory. */
  relate(scope: LoadScope, entities: readonly object[], paths: Paths): Promise<void> {
    const { batch, done } = this.batchOf(scope);
    batch.addKnown(entities, paths);
    return done;
  }

  /** Turns what a key found into an aggregate. Any that it builds go into `built`. */
  protected abstract accept(
    request: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined;

  /** Adds to a batch those of its known entities that must be read again. */
  protected addHolders?(batch: LoadBatch): void;

  protected abstract graphOf(built: Hydrated[]): Graph;

  /** Called for the aggregates that listeners may have changed. */
  protected abstract completed(aggregates: readonly Hydrated[]): void;

  protected async fetch(
    scope: LoadScope,
    request: LoadRequest,
    paths?: Paths,
  ): Promise<(object | undefined)[]> {
    if (request.keys.length === 0) return [];
    const { batch, done } = this.batchOf(scope);
    const read = batch.add(this.host.registry.storeOf(request.model), request, paths);
    await done;
    return read();
  }

  protected sessionOf(model: EntityModel): Session {
    return this.host.sessions.of(this.host.registry.storeOf(model));
  }

  protected hasRelated(model: EntityModel, steps: readonly PathStep[]): boolean {
    return steps.length > 0 || eagerJoinsOf(this.host.registry, model).length > 0;
  }

  protected linkerOf(building: Building): Linker {
    const { built } = building;
    return (building.linker ??= new Linker(this.host, this.graphOf(built), built));
  }

  /** Lets `fill` build aggregates, and then completes them. */
  protected async building<T>(
    scope: LoadScope,
    fill: (building: Building) => T | Promise<T>,
    building: Building = { built: [], linker: undefined },
  ): Promise<T> {
    const result = await fill(building);
    await this.complete(scope, building, 0);
    return result;
  }

  /** Loads the relations that are due, and runs the load listeners of what was built from `first` on. */
  protected async complete(scope: LoadScope, building: Building, first: number): Promise<void> {
    const { built, linker } = building;
    const asked = built.length;
    if (linker) await linker.run();
    // A listener may read its relations, whose own listeners must have run by then.
    const ordered = linker
      ? [...built.slice(asked).reverse(), ...built.slice(first, asked)]
      : built;
    for (const store of this.host.registry.stores) {
      const heard = heardOf(ordered, store);
      if (heard.length === 0) continue;
      const entities = listening(heard, store);
      await this.callListeners(scope, ordered, async () => {
        for (const { model, entity } of entities) {
          await store.listeners?.notifyLoad(model, entity, this.host.manager(store));
          forgetHidden(model, entity);
        }
      });
      this.completed(heard);
    }
  }

  protected callListeners(
    scope: LoadScope,
    _built: readonly Hydrated[],
    call: () => Promise<void>,
  ): Promise<void> {
    return scope.callBack(call);
  }

  private batchOf(scope: LoadScope): { batch: LoadBatch; done: Promise<void> } {
    return scope.shareLoad(() => {
      const batch = new LoadBatch();
      const run = (): Promise<void> => this.building(scope, (each) => this.run(batch, each));
      return { batch, done: scope.reading(run) };
    });
  }

  private async run(batch: LoadBatch, building: Building): Promise<void> {
    const { known, requests } = batch;
    if (known.length > 0) {
      this.addHolders?.(batch);
      this.linkerOf(building).foresee(known);
    }
    for (const request of requests) {
      const { model, steps } = request.paths ?? { model: request.model, steps: NONE };
      if (this.hasRelated(model, steps))
        request.include = this.linkerOf(building).supply.along(model, steps);
    }
    const { built, linker } = building;
    await batch.run(this.host, linker?.supply.needs() ?? NONE, (request, key, loaded) =>
      this.accept(request, key, loaded, built),
    );
    linker?.jobs.push(...known);
    for (const { paths, found } of requests)
      if (paths)
        linker?.jobs.push({ ...paths, entities: found.filter((one) => one !== undefined) });
  }
}

/** What a load listener takes out of an inverse side is hidden, and must not count as removed. */
function forgetHidden({ inverses }: EntityModel, entity: object): void {
  for (const inverse of inverses) {
    const members = membersOf(entity, inverse);
    const held = members && new Set(itemsOf(inverse.read(entity)));
    if (held) setMembers(entity, inverse, new Map([...members].filter(([one]) => held.has(one))));
  }
}
