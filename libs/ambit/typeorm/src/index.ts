import type { EntityManager } from 'typeorm';

export * from './read-side.js';
export { embedded, postgres } from './store/databases.js';
export type { EmbeddedOptions, PostgresOptions } from './store/options.js';

declare module 'ambit-uow' {
  interface DatabaseAccess {
    /** TypeORM's manager, in the scope's transaction. It sees pending changes. Its results are not tracked. */
    readonly manager: EntityManager;
  }
}
export * from './two-phase/index.js';
