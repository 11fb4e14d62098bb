import { ambientScope, type Store } from '@ambit/core/internal';
import type { DataSource, EntityManager } from 'typeorm';

/**
 * Sends what a data source does inside a scope through that scope. Its repositories and query
 * builders all ask it for a query runner. Gives the function that undoes this.
 */
export function joinAmbientScope(dataSource: DataSource, store: Store): () => void {
  const ambient = (): EntityManager | undefined => {
    const context = ambientScope()?.context;
    const joins = context && context.kind !== 'bare' && context.registry.stores.includes(store);
    return joins ? (context.manager(store) as EntityManager) : undefined;
  };
  const undo = [
    override(dataSource, 'createQueryRunner', () => ambient()?.queryRunner),
    override(dataSource.manager, 'transaction', (...args) =>
      ambient()?.transaction(...(args as [never])),
    ),
  ];
  return () => undo.forEach((restore) => restore());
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
