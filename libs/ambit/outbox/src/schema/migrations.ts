import { installQueue, type Runner } from './install-queue.js';

/** A TypeORM migration, typed without TypeORM. */
export interface AmbitMigration {
  readonly name: string;
  up(runner: Runner): Promise<void>;
  down(runner: Runner): Promise<void>;
}

type Migrations = readonly (new () => AmbitMigration)[];

function creating(
  name: string,
  tables: Readonly<Record<string, string>>,
  finish: (runner: Runner) => Promise<unknown>,
): new () => AmbitMigration {
  return class {
    readonly name = name;

    async up(runner: Runner): Promise<void> {
      await runner.query('create schema if not exists ambit');
      for (const [table, columns] of Object.entries(tables)) {
        await runner.query(`create table ambit.${table} (${columns})`);
      }
      await finish(runner);
    }

    async down(runner: Runner): Promise<void> {
      for (const table of Object.keys(tables)) await runner.query(`drop table ambit.${table}`);
    }
  };
}

/** The tables of `outbox()`, and graphile-worker's schema. */
export const outboxMigrations: Migrations = [
  creating(
    'AmbitOutbox1700000000001',
    {
      inbox: 'id uuid primary key, expires_at timestamptz not null',
      // With one table, a consumer that waits for an aggregate would deadlock with its producer.
      outbox_streams: 'stream text primary key, enqueued bigint not null',
      inbox_streams: 'stream text primary key, handled bigint not null',
      dead_letters: `
        id bigint generated always as identity primary key,
        handler text not null,
        tenant text,
        stream text,
        position bigint,
        payload json not null,
        attempts integer not null,
        error text not null,
        failed_at timestamptz not null default now()`,
    },
    async (runner) => {
      await runner.query('create index on ambit.inbox (expires_at)');
      await installQueue(runner);
    },
  ),
];

/** The table of `idempotency()`. */
export const idempotencyMigrations: Migrations = [
  creating(
    'AmbitIdempotency1700000000002',
    {
      idempotency_keys: `
        id text primary key,
        fingerprint text not null,
        result text,
        expires_at timestamptz not null`,
    },
    (runner) => runner.query('create index on ambit.idempotency_keys (expires_at)'),
  ),
];

/** The table of `history()`. */
export const historyMigrations: Migrations = [
  creating(
    'AmbitHistory1700000000003',
    {
      history: `
        id bigint generated always as identity primary key,
        aggregate_type text not null,
        aggregate_id text not null,
        tenant text,
        user_id text,
        name text,
        at timestamptz not null default clock_timestamp(),
        changes json not null`,
    },
    (runner) => runner.query('create index on ambit.history (aggregate_type, aggregate_id, id)'),
  ),
];
