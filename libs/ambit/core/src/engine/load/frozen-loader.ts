import type { Lock } from 'ambit-uow/domain';
import { readOnly } from '../../base/scope-errors.js';
import { identityOf, joinKey } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import type { Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest } from '../../port/store.js';
import { freezeAggregate } from '../../track/freeze.js';
import { hydrate, type Hydrated } from '../../track/hydrate.js';
import { hasEager, unfinished } from './complete.js';
import type { LoadScope } from './load-host.js';
import { Loader } from './loader.js';

/** Loads for a read scope: nothing is tracked, and the results are frozen. */
export class FrozenLoader extends Loader {
  // Eager references can form a ring, which ends only if an aggregate under way is found again.
  private readonly underWay = new Map<string, object>();

  async load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]> {
    if (lock) throw readOnly('lock an aggregate');
    const known = keys.map((key) =>
      scope.inCallback ? this.underWay.get(slot(model, joinKey(key))) : undefined,
    );
    const wanted = keys.filter((_, index) => !known[index]);
    const where = this.host.filterOf(model);
    const fetched = await this.fetch(scope, { model: model.family, keys: wanted, lock, where });
    let next = 0;
    return known
      .map((hit) => hit ?? fetched[next++])
      .map((entity) => (entity && model.modelOf(entity) ? entity : undefined));
  }

  async select(scope: LoadScope, selection: Selection, lock?: Lock): Promise<object[]> {
    if (lock) throw readOnly('lock an aggregate');
    const { model } = selection;
    const task = async (): Promise<object[]> => {
      const built = (await this.sessionOf(model).select(selection)).map((found) => hydrate(found));
      await this.complete(scope, built);
      return built.map(({ entity }) => entity);
    };
    return scope.reading(task, hasEager(model) ? undefined : [model, ...(selection.joined ?? [])]);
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
    const built = rows.map((found) => hydrate(found));
    const callsOut = this.unfinished(built).length > 0;
    const finish = (): Promise<void> => this.complete(scope, built);
    await (callsOut ? scope.reading(finish) : finish());
    return built.map(({ entity }) => entity);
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
      if (known) return known;
    }
    const aggregate = hydrate(loaded);
    built.push(aggregate);
    return aggregate.entity;
  }

  protected override async complete(scope: LoadScope, built: readonly Hydrated[]): Promise<void> {
    const open = this.unfinished(built);
    const slots = open.map(({ model, row, entity }) => {
      const name = slot(model, identityOf(model, row));
      this.underWay.set(name, entity);
      return name;
    });
    try {
      await super.complete(scope, open);
    } finally {
      for (const name of slots) this.underWay.delete(name);
    }
    for (const { model, entity } of built) freezeAggregate(model, entity);
  }

  protected completed(): void {}

  private unfinished(built: readonly Hydrated[]): Hydrated[] {
    return this.host.registry.stores.flatMap((store) => unfinished(built, store));
  }
}

function slot(model: EntityModel, identity: string | undefined): string {
  return `${model.family.name}\0${identity}`;
}
