import { setTimeout as sleep } from 'node:timers/promises';
import { messageOf } from '@ambit/core/internal';
import { AmbitError, type Class } from 'ambit-uow';
import type pg from 'pg';
import type { DataSource } from 'typeorm';
import type { MappingOptions } from '../mapping/options.js';
import { PlainDataSource } from '../mapping/plain-data-source.js';
import { quote } from '../mapping/table.js';
import type { SchemaOptions } from './options.js';

// "ambit" in ASCII.
const LOCK = 0x616d626974;
const LOCK_POLL = 100;

/** How processes that start together take turns. */
export interface Turns {
  /** Gives the connection that keeps the others waiting. */
  connect(): Promise<pg.Client>;
  /** The longest wait for a second connection, in ms. */
  readonly timeout: number;
}

/** Runs the migrations and synchronizes, as the options ask. */
export async function migrate(
  options: MappingOptions & SchemaOptions,
  pool: pg.Pool,
  turns?: Turns,
): Promise<void> {
  const { migrations = [], synchronize = false } = options;
  if (migrations.length === 0 && !synchronize) return;
  let dataSource: DataSource | undefined;
  const guard = await turns?.connect();
  try {
    if (guard && turns) {
      if (!synchronize && (await haveAllRun(guard, migrations, options.schema))) return;
      await takeTurn(guard);
      await requireSecondConnection(pool, turns.timeout);
    }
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

async function haveAllRun(
  client: pg.Client,
  migrations: readonly Class[],
  schema: string | undefined,
): Promise<boolean> {
  if (migrations.some((migration) => typeof migration !== 'function')) return false;
  const table = schema ? `${quote(schema)}.migrations` : 'migrations';
  const found = await client.query('select where to_regclass($1) is not null', [table]);
  if (found.rowCount === 0) return false;
  const names = migrations.map(
    (type) => new (type as new () => { name?: string })().name ?? type.name,
  );
  const { rowCount } = await client.query(
    `select distinct name from ${table} where name = any($1)`,
    [names],
  );
  return rowCount === names.length;
}

// A lock of the transaction also holds behind PgBouncer. It is polled, since a statement that waits
// has a snapshot, for which CREATE INDEX CONCURRENTLY would wait in turn. A process that waited in
// a transaction would keep one of the pooler's backends from the process whose turn it is.
async function takeTurn(guard: pg.Client): Promise<void> {
  for (;;) {
    await guard.query(
      'begin isolation level read committed; set local idle_in_transaction_session_timeout = 0',
    );
    if ((await guard.query(`select where pg_try_advisory_xact_lock(${LOCK})`)).rowCount) return;
    await guard.query('rollback');
    await sleep(LOCK_POLL);
  }
}

async function requireSecondConnection(pool: pg.Pool, timeout: number): Promise<void> {
  const timer = new AbortController();
  const late = sleep(timeout, undefined, timer).then(() => {
    throw new Error(
      `it takes two connections, and no second one answered within ${timeout} ms. Behind a pooler, give it two or more, or set \`directUrl\`.`,
    );
  });
  await Promise.race([pool.query('select'), late]).finally(() => timer.abort());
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
