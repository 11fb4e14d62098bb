import { isDeepStrictEqual } from 'node:util';
import { joinKey } from '../../model/identity.js';
import { at } from '../../model/model.js';
import type { Loaded, LoadRequest, Store } from '../../port/store.js';
import type { LoadHost } from './load-host.js';

interface BatchedRequest extends LoadRequest {
  readonly store: Store;
  readonly keys: (readonly string[])[];
  readonly positions: Map<string, number>;
  found: (object | undefined)[];
}

/** Loads that were asked for together, and so share a round trip and their results. */
export class LoadBatch {
  private readonly requests: BatchedRequest[] = [];

  /** Adds keys, and gives a function that reads their aggregates once the batch has run. */
  add(store: Store, { model, keys, lock, where }: LoadRequest): () => (object | undefined)[] {
    let request = this.requests.find(
      (other) =>
        other.model === model && other.lock === lock && isDeepStrictEqual(other.where, where),
    );
    if (!request) {
      request = { store, model, lock, where, keys: [], positions: new Map(), found: [] };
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

  async run(
    host: LoadHost,
    accept: (
      request: LoadRequest,
      key: readonly string[],
      loaded: Loaded | undefined,
    ) => object | undefined,
  ): Promise<void> {
    for (const store of new Set(this.requests.map((request) => request.store))) {
      const requests = this.requests.filter((request) => request.store === store);
      const results = await host.load(store, requests);
      requests.forEach((request, index) => {
        request.found = at(results, index).map((loaded, n) =>
          accept(request, at(request.keys, n), loaded),
        );
      });
    }
  }
}
