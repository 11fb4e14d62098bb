import { ambientScope, type Store } from '@ambit/core/internal';
import type { DataSource, EntityManager } from 'typeorm';
import { unitManager } from './unit-manager.js';

type Context = NonNullable<ReturnType<typeof ambientScope>>['context'];

/**
 * Sends what a data source does inside a scope through that scope. Its repositories and query
 * builders all ask it for a query runner. Gives the function that undoes this.
 */
export function joinAmbientScope(dataSource: DataSource, store: Store): () => void {
  const joined = (): Context | undefined => {
    const context = ambientScope()?.context;
    return context?.kind !== 'bare' && context?.registry.stores.includes(store)
      ? context
      : undefined;
  };
  const ambient = (): EntityManager | undefined => joined()?.manager(store) as EntityManager;
  const undo = [
    override(dataSource, 'createQueryRunner', () => ambient()?.queryRunner),
    override(dataSource.manager, 'transaction', (...args) =>
      ambient()?.transaction(...(args as [never])),
    ),
    ...joinQueryCache(dataSource, store, joined),
  ];
  return () => undo.forEach((restore) => restore());
}

/** A unit fills TypeORM's query cache in its transaction. A read scope, which cannot write, fills it outside. */
function joinQueryCache(
  dataSource: DataSource,
  store: Store,
  joined: () => Context | undefined,
): (() => void)[] {
  const cache = dataSource.queryResultCache;
  if (!cache) return [];
  const storeInCache = cache.storeInCache.bind(cache);
  const { queryRunner } = unitManager(dataSource, {
    query: (text, values) => (store as Required<Store>).execute({ text, values }),
    nested: (work) => work(),
  });
  // The cache goes by the statement, which is the same for every tenant.
  const bypass = (): Promise<void> | undefined =>
    store.securesRows && joined() ? Promise.resolve() : undefined;
  return [
    override(cache, 'getFromCache', bypass),
    override(cache, 'storeInCache', (options, saved) => {
      const context = joined();
      if (context?.kind !== 'read' || store.securesRows) return bypass();
      // What a transaction has read may be uncommitted or old, and the pool may have no second connection.
      if (context.sessions.anyPinned) return Promise.resolve();
      return storeInCache(options as never, saved as never, queryRunner);
    }),
  ];
}

function override(
  target: object,
  name: string,
  joined: (...args: unknown[]) => unknown,
): () => void {
  const own = Object.getOwnPropertyDescriptor(target, name);
  const original = Reflect.get(target, name) as (...args: unknown[]) => unknown;
  Reflect.set(
    target,
    name,
    (...args: unknown[]) => joined(...args) ?? original.apply(target, args),
  );
  return () =>
    void (own ? Object.defineProperty(target, name, own) : Reflect.deleteProperty(target, name));
}
