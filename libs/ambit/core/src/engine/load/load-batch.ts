import { isDeepStrictEqual } from 'node:util';
import { joinKey } from '../../model/identity.js';
import { at, type EntityModel } from '../../model/model.js';
import type { Including, Loaded, LoadRequest, Store } from '../../port/store.js';
import type { PathStep } from '../../query/paths.js';
import type { LoadHost } from './load-host.js';

/** The relations to load on the aggregates of a request, which are of this class. */
export interface Paths {
  readonly model: EntityModel;
  readonly steps: readonly PathStep[];
}

interface StoreRequest extends LoadRequest {
  readonly store: Store;
}

interface BatchedRequest extends StoreRequest {
  readonly keys: (readonly string[])[];
  readonly positions: Map<string, number>;
  readonly paths: Paths | undefined;
  include: Including | undefined;
  found: (object | undefined)[];
}

/** Loads that were asked for together, and so share a round trip and their results. */
export class LoadBatch {
  readonly requests: BatchedRequest[] = [];
  /** Entities that are in memory already, and whose relations are wanted. */
  readonly known: (Paths & { readonly entities: object[] })[] = [];

  /** Adds keys, and gives a function that reads their aggregates once the batch has run. */
  add(
    store: Store,
    { model, keys, lock, where }: LoadRequest,
    paths: Paths | undefined,
  ): () => (object | undefined)[] {
    let request = this.requests.find(
      (other) =>
        other.model === model &&
        other.lock === lock &&
        samePaths(other.paths, paths) &&
        isDeepStrictEqual(other.where, where),
    );
    if (!request) {
      const positions = new Map<string, number>();
      request = {
        store,
        model,
        lock,
        where,
        keys: [],
        positions,
        paths,
        include: undefined,
        found: [],
      };
      this.requests.push(request);
    }
    const shared = request;
    const positions = keys.map((key) => {
      const identity = joinKey(key);
      let position = shared.positions.get(identity);
      if (position === undefined)
        shared.positions.set(identity, (position = shared.keys.push(key) - 1));
      return position;
    });
    return () => positions.map((position) => shared.found[position]);
  }

  has(model: EntityModel, identity: string): boolean {
    return this.requests.some((each) => each.model === model && each.positions.has(identity));
  }

  addKnown(entities: readonly object[], paths: Paths): void {
    let job = this.known.find((other) => samePaths(other, paths));
    if (!job) this.known.push((job = { ...paths, entities: [] }));
    for (const entity of entities) job.entities.push(entity);
  }

  /** @param more Requests that have no keys, for the same round trip. */
  run(
    host: LoadHost,
    more: readonly StoreRequest[],
    accept: (
      request: LoadRequest,
      key: readonly string[],
      loaded: Loaded | undefined,
    ) => object | undefined,
  ): Promise<void> {
    const all = more.length > 0 ? [...this.requests, ...more] : this.requests;
    return loadFromStores(host, all, (request, results) => {
      if (results.length === 0) return;
      (request as BatchedRequest).found = results.map((loaded, n) =>
        accept(request, at(request.keys, n), loaded),
      );
    });
  }
}

/** One round trip to each store that is asked. */
export async function loadFromStores(
  host: LoadHost,
  all: readonly StoreRequest[],
  take?: (request: StoreRequest, results: (Loaded | undefined)[]) => void,
): Promise<void> {
  for (const store of new Set(all.map((request) => request.store))) {
    const requests = all.filter((request) => request.store === store);
    const results = await host.load(store, requests);
    requests.forEach((request, index) => take?.(request, at(results, index)));
  }
}

function samePaths(a: Paths | undefined, b: Paths | undefined): boolean {
  return a === b || (a?.model === b?.model && isDeepStrictEqual(a?.steps, b?.steps));
}
