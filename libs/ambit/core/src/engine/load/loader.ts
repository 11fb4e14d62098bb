import type { Lock } from 'ambit-uow/domain';
import { innermostLift } from '../unit/filters-off.js';
import type { Context } from '../unit/context.js';
import type { Scope } from '../unit/scope.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate, Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest, Session } from '../../port/store.js';
import { complete, unfinished } from './complete.js';
import type { Hydrated } from '../../track/hydrate.js';
import { LoadBatch } from './load-batch.js';

/** Fetches aggregates for a scope. A subclass decides what becomes of them. */
export abstract class Loader<Host extends Context = Context> {
  constructor(protected readonly host: Host) {}

  /** The aggregate of each key, or `undefined` where there is none. */
  abstract load(
    scope: Scope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]>;

  /** The aggregates that a selection finds, in its order. */
  abstract select(scope: Scope, selection: Selection, lock?: Lock): Promise<object[]>;

  abstract count(scope: Scope, selection: Selection): Promise<number>;

  /** Turns what a key found into an aggregate. Any that it builds go into `built`. */
  protected abstract accept(
    request: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined;

  /** Called for the aggregates that eager loads or listeners may have changed. */
  protected abstract completed(aggregates: readonly Hydrated[]): void;

  protected async fetch(scope: Scope, request: LoadRequest): Promise<(object | undefined)[]> {
    if (request.keys.length === 0) return [];
    const store = this.host.registry.storeOf(request.model);
    // A batch loads its eager references under the filters of whoever began it.
    const { batch, done } = scope.turns.sharedLoad(innermostLift() ?? scope.level, () => {
      const fresh = new LoadBatch();
      return { batch: fresh, done: this.host.reading(scope, () => this.run(scope, fresh)) };
    });
    const read = batch.add(store, request);
    await done;
    return read();
  }

  protected sessionOf(model: EntityModel): Session {
    return this.host.sessions.of(this.host.registry.storeOf(model));
  }

  protected filtersOf(model: EntityModel): Predicate | undefined {
    return this.host.runtime.readSide.filters.of(this.host, model);
  }

  private async run(scope: Scope, batch: LoadBatch): Promise<void> {
    const built: Hydrated[] = [];
    await batch.run(this.host, (request, key, loaded) => this.accept(request, key, loaded, built));
    await this.complete(scope, built);
  }

  protected async complete(scope: Scope, built: readonly Hydrated[]): Promise<void> {
    const { host } = this;
    for (const store of host.registry.stores) {
      const aggregates = unfinished(built, store);
      if (aggregates.length === 0) continue;
      await host.callBack(scope, (inner) =>
        complete(aggregates, {
          listeners: store.listeners,
          manager: () => host.manager(store),
          load: (model, keys) => this.load(inner, model, keys),
        }),
      );
      this.completed(aggregates);
    }
  }
}
