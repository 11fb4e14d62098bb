import { messageOf, type Runtime, type Store } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { throughPool } from './reserved-connections.js';

/** Refuses databases that cannot take part. Gives the id that the home database coordinates under. */
export async function checkDatabases({ registry }: Runtime, home: Store): Promise<string> {
  for (const store of registry.stores) {
    const name = registry.nameOf(store);
    const limit = await preparedLimit(store, name);
    if (store === home || limit > 0) continue;
    throw new AmbitError(
      'INVALID_OPTION',
      `Two-phase commit needs prepared transactions, and the server of ${name} has them off. Set ` +
        '`max_prepared_transactions` to at least the sum of your pool sizes, and restart it.',
    );
  }
  const [found] = await throughPool(home).query(
    "select to_regclass('ambit.coordinator')::text as name",
  );
  const [coordinator] = found?.['name']
    ? await throughPool(home).query('select id from ambit.coordinator')
    : [];
  if (coordinator) return String(coordinator['id']);
  throw new AmbitError(
    'SCHEMA_MISMATCH',
    `Two-phase commit keeps its decisions in ${registry.nameOf(home)}, which lacks the tables. Add ` +
      '`twoPhaseMigrations` to its `migrations`.',
  );
}

async function preparedLimit(store: Store, name: string): Promise<number> {
  try {
    if (!store.execute) throw new Error('It has no SQL.');
    const [row] = await throughPool(store).query(
      "select current_setting('max_prepared_transactions') as value",
    );
    return Number(row?.['value']);
  } catch (cause) {
    throw new AmbitError(
      'INVALID_OPTION',
      `Two-phase commit needs each database to be one PostgreSQL database, the same for every ` +
        `tenant, and could not query ${name}: ${messageOf(cause)}`,
      { cause },
    );
  }
}
