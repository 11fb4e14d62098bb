import type { Lock } from 'ambit-uow/domain';
import type { EntityModel } from '../../model/model.js';
import type { Selection } from '../../model/predicate.js';
import type { Loaded, LoadRequest, Session, Store } from '../../port/store.js';
import type { Hydrated } from '../../track/hydrate.js';
import { listening, loadEager, unfinished } from './complete.js';
import { LoadBatch } from './load-batch.js';
import type { LoadHost, LoadScope } from './load-host.js';

/** Fetches aggregates for a scope. A subclass decides what becomes of them. */
export abstract class Loader<Host extends LoadHost = LoadHost> {
  constructor(protected readonly host: Host) {}

  /** The aggregate of each key, or `undefined` where there is none. */
  abstract load(
    scope: LoadScope,
    model: EntityModel,
    keys: string[][],
    lock?: Lock,
  ): Promise<(object | undefined)[]>;

  /** The aggregates that a selection finds, in its order. */
  abstract select(scope: LoadScope, selection: Selection, lock?: Lock): Promise<object[]>;

  abstract count(scope: LoadScope, selection: Selection): Promise<number>;

  /** Turns what a key found into an aggregate. Any that it builds go into `built`. */
  protected abstract accept(
    request: LoadRequest,
    key: readonly string[],
    loaded: Loaded | undefined,
    built: Hydrated[],
  ): object | undefined;

  /** Called for the aggregates that eager loads or listeners may have changed. */
  protected abstract completed(aggregates: readonly Hydrated[]): void;

  protected async fetch(scope: LoadScope, request: LoadRequest): Promise<(object | undefined)[]> {
    if (request.keys.length === 0) return [];
    const store = this.host.registry.storeOf(request.model);
    const { batch, done } = scope.shareLoad(() => {
      const fresh = new LoadBatch();
      return { batch: fresh, done: scope.reading(() => this.run(scope, fresh)) };
    });
    const read = batch.add(store, request);
    await done;
    return read();
  }

  protected sessionOf(model: EntityModel): Session {
    return this.host.sessions.of(this.host.registry.storeOf(model));
  }

  private run(scope: LoadScope, batch: LoadBatch): Promise<void> {
    return this.building(scope, (built) =>
      batch.run(this.host, (request, key, loaded) => this.accept(request, key, loaded, built)),
    );
  }

  /** Lets `fill` build aggregates, and then completes them. */
  protected async building<T>(
    scope: LoadScope,
    fill: (built: Hydrated[]) => T | Promise<T>,
    built: Hydrated[] = [],
  ): Promise<T> {
    const result = await fill(built);
    await this.complete(scope, built);
    return result;
  }

  /** Loads the eager relations of aggregates that were just built, and runs their load listeners. */
  protected async complete(scope: LoadScope, built: readonly Hydrated[]): Promise<void> {
    for (const store of this.host.registry.stores) {
      const aggregates = unfinished(built, store);
      if (aggregates.length === 0) continue;
      (await this.loadEager(scope, aggregates))(aggregates);
      await this.notifyLoad(scope, store, aggregates);
      this.completed(aggregates);
    }
  }

  protected loadEager(scope: LoadScope, roots: readonly Loaded[]): ReturnType<typeof loadEager> {
    return scope.callBack((inner) =>
      loadEager(roots, (model, keys) => this.load(inner, model, keys)),
    );
  }

  /** Gives `undefined` if nothing listens. */
  protected notifyLoad(
    scope: LoadScope,
    store: Store,
    roots: readonly Hydrated[],
  ): Promise<void> | undefined {
    const entities = listening(roots, store);
    if (entities.length === 0) return undefined;
    return scope.callBack(async () => {
      for (const { model, entity } of entities)
        await store.listeners?.notifyLoad(model, entity, this.host.manager(store));
    });
  }
}
