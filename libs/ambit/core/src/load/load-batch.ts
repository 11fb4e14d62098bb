import { joinKey } from '../store/identity.js';
import { at, type EntityModel } from '../store/model.js';
import type { Loaded, LoadRequest, Session, Store } from '../store/store.js';

type RowLock = LoadRequest['lock'];

interface Request extends LoadRequest {
  readonly store: Store;
  readonly keys: (readonly string[])[];
  readonly positions: Map<string, number>;
  found: (object | undefined)[];
}

/** Loads that were asked for together, and so share a round trip and their results. */
export class LoadBatch {
  private readonly requests: Request[] = [];

  /** Adds keys, and gives a function that reads their aggregates once the batch has run. */
  add(
    store: Store,
    model: EntityModel,
    keys: readonly string[][],
    lock: RowLock,
  ): () => (object | undefined)[] {
    let request = this.requests.find(
      (other) => other.model === model.family && other.lock === lock,
    );
    if (!request) {
      request = { store, model: model.family, lock, keys: [], positions: new Map(), found: [] };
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
    sessionOf: (store: Store) => Session,
    accept: (
      request: LoadRequest,
      key: readonly string[],
      loaded: Loaded | undefined,
    ) => object | undefined,
  ): Promise<void> {
    for (const store of new Set(this.requests.map((request) => request.store))) {
      const requests = this.requests.filter((request) => request.store === store);
      const results = await sessionOf(store).load(requests);
      requests.forEach((request, index) => {
        request.found = at(results, index).map((loaded, n) =>
          accept(request, at(request.keys, n), loaded),
        );
      });
    }
  }
}
