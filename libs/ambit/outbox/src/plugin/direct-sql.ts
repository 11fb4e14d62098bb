import type { Store } from '@ambit/core/internal';
import { driverOf } from '@ambit/typeorm/internal';
import { AmbitError } from 'ambit-uow';

export type Query = (text: string, values?: unknown[]) => Promise<unknown[]>;

/** Runs each statement by itself, outside any unit. */
export function directSql(store: Store, tenant: string | undefined): Query {
  return async (text, values = []) => (await store.execute?.({ text, values }, tenant))?.rows ?? [];
}

/** Fails the start if a plugin's migrations have not been run. */
export async function requireTable(store: Store, table: string, feature: string): Promise<void> {
  if (!store.execute) {
    const message = `${feature}() needs SQL. Use \`postgres()\` or \`embedded()\`, not \`memory()\`.`;
    throw new AmbitError('INVALID_OPTION', message);
  }
  if (driverOf(store)?.perTenant) return;
  const missing = await directSql(store, undefined)('select 1 where to_regclass($1) is null', [
    table,
  ]);
  if (missing.length === 0) return;
  throw new AmbitError(
    'SCHEMA_MISMATCH',
    `${feature}() needs the table ${table}. Add \`...${feature}Migrations\`, from ambit-uow/outbox, ` +
      "to the database's `migrations`.",
  );
}
