import { AmbitInstance } from './ambit-instance.js';
import type { Ambit, AmbitOptions } from './api/ambit.js';
import { checkOneOf, checkOptionNames, invalidOption } from './api/validate-options.js';
import { warningsTo } from './base/report.js';
import { Registry } from './port/registry.js';
import type { Store, StoreFactory } from './port/store.js';

/**
 * Connects to the databases and checks their mappings.
 *
 * @example
 * ```ts
 * const ambit = await createAmbit({
 *   databases: { main: postgres({ url, entities: [Order, Product] }) },
 *   unloaded: 'throw',
 * });
 * ```
 */
export async function createAmbit(options: AmbitOptions): Promise<Ambit> {
  checkOptionNames(options, [
    'databases',
    'strict',
    'unloaded',
    'enumOrder',
    'onWarning',
    'plugins',
    'warnAfter',
    'filters',
    'tenancy',
    'cache',
  ]);
  checkOneOf('enumOrder', options.enumOrder, ['declared', 'text']);
  const { plugins = [] } = options;
  if (!Array.isArray(plugins) || plugins.some((one) => typeof one !== 'object' || !one?.name))
    throw invalidOption('plugins', plugins, 'an array such as [twoPhaseCommit()]');
  const warn = warningsTo(options.onWarning);
  const stores = new Map<string, Store>();
  let ambit: AmbitInstance | undefined;
  try {
    for (const [name, database] of databasesOf(options))
      stores.set(name, await database.open(warn));
    ambit = new AmbitInstance(new Registry(stores), warn, options);
    await AmbitInstance.start(ambit, plugins);
    return ambit;
  } catch (error) {
    await Promise.allSettled((ambit ? [ambit] : [...stores.values()]).map((open) => open.close()));
    throw error;
  }
}

function databasesOf(options: AmbitOptions): [string, StoreFactory][] {
  const databases = Object.entries(options.databases ?? {}) as [string, StoreFactory][];
  if (databases.length > 0 && databases.every(([, one]) => typeof one?.open === 'function'))
    return databases;
  // Only the names are shown, since a misplaced value may be a URL with its password.
  const names = databases.map(([name]) => name);
  throw invalidOption('databases', names, 'an object such as { main: postgres(…) }');
}
