import { checkOptionNames, type StoreFactory } from '@ambit/core/internal';
import { MAPPING_OPTIONS, readMapping, type MappingOptions } from '@ambit/typeorm/internal';
import type { Database } from 'ambit-uow';
import { MemoryStore } from './memory-store.js';

/**
 * An empty database in memory, with transactions, locks and the mapped constraints, but no SQL.
 *
 * @example
 * ```ts
 * const ambit = await createAmbit({ databases: { main: memory({ entities }) }, strict: true });
 * ```
 */
export function memory(options: MappingOptions): Database {
  checkOptionNames(options, MAPPING_OPTIONS);
  const factory: StoreFactory = {
    kind: 'memory',
    open: async () => new MemoryStore(await readMapping(options)),
  };
  return factory;
}
