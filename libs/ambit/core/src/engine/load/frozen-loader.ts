import type { Lock } from 'ambit-uow/domain';
import { readOnly } from '../../base/scope-errors.js';
import { identityOf, joinKey } from '../../model/identity.js';
import { NONE, type EntityModel } from '../../model/model.js';
import type { Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest } from '../../port/store.js';
import type { PathStep } from '../../query/paths.js';
import { freezeAggregate } from '../../track/freeze.js';
import { hydrate, type Hydrated } from '../../track/hydrate.js';
import { FrozenGraph, noteLazyHolders, slot } from './frozen-graph.js';
import type { Graph } from './graph.js';
import { heardOf } from './listening.js';
import type { LoadScope } from './load-host.js';
import { Loader, type Building } from './loader.js';

/** Loads for a read scope: nothing is tracked, and the results are frozen. */
export class FrozenLoader extends Loader {
  // The loads of listeners can form a ring, which ends only if an aggregate under way is found again.
  private readonly underWay = new Map<string, Hydrated>();

  async load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
    steps: readonly PathStep[] = NONE,
  ): Promise<(object | undefined)[]> {
    if (lock) throw readOnly('lock an aggregate');
    const known = keys.map((key) =>
      scope.inCallback ? this.underWay.get(slot(model, joinKey(key)))?.entity : undefined,
    );
    const paths = steps.length > 0 ? { model, steps } : undefined;
    const wanted = keys.filter((_, index) => !known[index]);
    const where = this.host.filterOf(model);
    const request = { model: model.family, keys: wanted, lock, where };
    const fetched = await this.fetch(scope, request, paths);
    const hits = paths ? known.filter((hit) => hit !== undefined) : NONE;
    if (paths && hits.length > 0) await this.relate(scope, hits, paths);
    let next = 0;
    return known
      .map((hit) => hit ?? fetched[next++])
      .map((entity) => (entity && model.modelOf(entity) ? entity : undefined));
  }

  async select(
    scope: LoadScope,
    selection: Selection,
    lock?: Lock,
    steps: readonly PathStep[] = NONE,
  ): Promise<object[]> {
    if (lock) throw readOnly('lock an aggregate');
    const { model } = selection;
    const hasRelated = this.hasRelated(model, steps);
    const fill = async (building: Building): Promise<object[]> => {
      const linker = hasRelated ? this.linkerOf(building) : undefined;
      const include = linker?.supply.along(model, steps);
      const rows = await this.sessionOf(model).select({ ...selection, include });
      const entities = buildInto(building, rows);
      linker?.jobs.push({ model, entities, steps });
      return entities;
    };
    return scope.reading(
      () => this.building(scope, fill),
      hasRelated ? undefined : [model, ...(selection.joined ?? [])],
    );
  }

  count(scope: LoadScope, selection: Selection): Promise<number> {
    const { model } = selection;
    return scope.reading(
      () => this.sessionOf(model).count(selection),
      [model, ...(selection.joined ?? [])],
    );
  }

  /** Builds aggregates from rows that were read before. */
  async build(scope: LoadScope, rows: readonly Loaded[]): Promise<object[]> {
    const building: Building = { built: [], linker: undefined };
    const entities = buildInto(building, rows);
    if (rows.some(({ model }) => this.hasRelated(model, NONE))) this.linkerOf(building);
    const callsOut =
      building.linker ??
      this.host.registry.stores.some((store) => heardOf(building.built, store).length > 0);
    const finish = (): Promise<void> => this.complete(scope, building, 0);
    await (callsOut ? scope.reading(finish) : finish());
    return entities;
  }

  protected accept(
    _request: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined {
    if (!loaded) return undefined;
    if (this.underWay.size > 0) {
      // A ring can also close through another spelling of a key, which only the server knows.
      const identity = identityOf(loaded.model, loaded.row);
      const known = identity !== joinKey(key) && this.underWay.get(slot(loaded.model, identity));
      if (known) return known.entity;
    }
    const aggregate = hydrate(loaded);
    built.push(aggregate);
    return aggregate.entity;
  }

  protected graphOf(built: Hydrated[]): Graph {
    return new FrozenGraph(built, this.underWay);
  }

  protected override async complete(
    scope: LoadScope,
    building: Building,
    first: number,
  ): Promise<void> {
    await super.complete(scope, building, first);
    noteLazyHolders(building.built);
    for (const { model, entity } of building.built) freezeAggregate(model, entity);
  }

  protected override async callListeners(
    scope: LoadScope,
    built: readonly Hydrated[],
    call: () => Promise<void>,
  ): Promise<void> {
    noteLazyHolders(built);
    const slots = built.map((aggregate) => {
      const name = slot(aggregate.model, identityOf(aggregate.model, aggregate.row));
      this.underWay.set(name, aggregate);
      return name;
    });
    try {
      await scope.callBack(call);
    } finally {
      for (const name of slots) this.underWay.delete(name);
    }
  }

  protected completed(): void {}
}

function buildInto({ built }: Building, rows: readonly Loaded[]): object[] {
  for (const row of rows) built.push(hydrate(row));
  return built.map(({ entity }) => entity);
}
