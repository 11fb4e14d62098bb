import type { Lock } from 'ambit-uow/domain';
import { readOnly } from '../errors/scope-errors.js';
import type { Scope } from '../scope/scope.js';
import { identityOf, joinKey } from '../store/identity.js';
import type { EntityModel } from '../store/model.js';
import type { Loaded, LoadRequest } from '../store/store.js';
import { freezeAggregate } from '../track/freeze.js';
import { hydrate, type Hydrated } from './hydrate.js';
import { Loader } from './loader.js';

/** Loads for a read scope: nothing is tracked, and the results are frozen. */
export class FrozenLoader extends Loader {
  // Eager references can form a ring, which ends only if an aggregate under way is found again.
  private readonly underWay = new Map<string, object>();

  async load(
    scope: Scope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]> {
    if (lock) throw readOnly('lock an aggregate');
    const known = keys.map((key) =>
      scope.inCallback ? this.underWay.get(slot(model, joinKey(key))) : undefined,
    );
    const wanted = keys.filter((_, index) => !known[index]);
    const fetched = wanted.length > 0 ? await this.fetch(scope, model, wanted, undefined) : [];
    let next = 0;
    return known
      .map((hit) => hit ?? fetched[next++])
      .map((entity) => (entity && model.modelOf(entity) ? entity : undefined));
  }

  protected accept(
    _request: LoadRequest,
    _key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined {
    if (!loaded) return undefined;
    const aggregate = hydrate(loaded);
    built.push(aggregate);
    return aggregate.entity;
  }

  protected override async complete(scope: Scope, built: readonly Hydrated[]): Promise<void> {
    const slots = built.map(({ model, row, entity }) => {
      const name = slot(model, identityOf(model, row));
      this.underWay.set(name, entity);
      return name;
    });
    try {
      await super.complete(scope, built);
    } finally {
      for (const name of slots) this.underWay.delete(name);
    }
    for (const { model, entity } of built) freezeAggregate(model, entity);
  }

  protected completed(): void {}
}

function slot(model: EntityModel, identity: string | undefined): string {
  return `${model.family.name}\0${identity}`;
}
