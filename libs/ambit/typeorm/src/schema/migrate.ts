import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { DataSource } from 'typeorm';
import type { MappingOptions } from '../mapping/options.js';
import { PlainDataSource } from '../mapping/plain-data-source.js';
import { quote } from '../mapping/table.js';
import type { SchemaOptions } from '../store/options.js';

// "ambit" in ASCII.
const LOCK = 0x616d626974;
const LOCK_POLL = 100;

/**
 * Runs the migrations and synchronizes, as the options ask.
 * @param connectDirect Gives the connection that keeps other processes waiting, if there can be any.
 */
export async function migrate(
  options: MappingOptions & SchemaOptions,
  pool: pg.Pool,
  connectDirect?: () => Promise<pg.Client>,
): Promise<void> {
  const { migrations = [], synchronize = false } = options;
  if (migrations.length === 0 && !synchronize) return;
  let dataSource: DataSource | undefined;
  const guard = await connectDirect?.();
  try {
    if (guard) await takeTurn(guard);
    const schema = options.schema ?? (await homeSchema(pool));
    dataSource = new PlainDataSource(
      { ...options, schema },
      {
        driver: { Pool: lending(pool) },
        migrations,
        installExtensions: synchronize,
        logger: SILENT,
      },
    );
    await dataSource.initialize();
    if (migrations.length > 0) await dataSource.runMigrations({ transaction: 'each' });
    if (synchronize) await synchronizeWithSchemas(dataSource);
  } catch (cause) {
    throw new AmbitError(
      'DATABASE',
      `The schema could not be brought up to date: ${messageOf(cause)}`,
      { cause },
    );
  } finally {
    if (dataSource?.isInitialized) await dataSource.destroy();
    await guard?.end();
  }
}

// TypeORM prints a failed migration itself, whatever `logging` says.
const SILENT = Object.fromEntries(
  ['logQuery', 'logQueryError', 'logQuerySlow', 'logSchemaBuild', 'logMigration', 'log'].map(
    (name) => [name, () => undefined],
  ),
);

// A lock of the transaction also holds behind PgBouncer. It is polled, since a statement that waits
// has a snapshot, for which CREATE INDEX CONCURRENTLY would wait in turn.
async function takeTurn(guard: pg.Client): Promise<void> {
  await guard.query(
    'begin isolation level read committed; set local idle_in_transaction_session_timeout = 0',
  );
  while (!(await guard.query(`select pg_try_advisory_xact_lock(${LOCK}) as held`)).rows[0].held)
    await sleep(LOCK_POLL);
}

// TypeORM looks in the current schema, which moves once a migration makes one with the role's name.
async function homeSchema(pool: pg.Pool): Promise<string | undefined> {
  const { rows } = await pool.query<{ nspname: string }>(
    "select nspname from pg_namespace s join pg_class c on c.relnamespace = s.oid where c.oid = to_regclass('migrations')",
  );
  return rows[0]?.nspname;
}

async function synchronizeWithSchemas(dataSource: DataSource): Promise<void> {
  for (const schema of new Set(
    dataSource.entityMetadatas.flatMap((entity) => entity.schema ?? []),
  )) {
    const existing: unknown[] = await dataSource.query(
      'select from pg_namespace where nspname = $1',
      [schema],
    );
    if (existing.length === 0) await dataSource.query(`create schema ${quote(schema)}`);
  }
  await dataSource.synchronize();
}

/** Stands in for `pg.Pool`, so that TypeORM borrows from a pool that it does not close. */
function lending(pool: pg.Pool): unknown {
  return class {
    readonly connect = pool.connect.bind(pool);
    readonly on = (): void => undefined;
    readonly end = (done: () => void): void => done();
  };
}
