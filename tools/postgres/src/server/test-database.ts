import { randomBytes } from 'node:crypto';
import pg from 'pg';
import { withClient } from './connection.js';

export interface TestDatabase {
  /** `undefined` when the run has no server: use `embedded()`. */
  readonly url: string | undefined;
  /** Removes the database, even while it has connections. */
  drop(): Promise<void>;
}

/** Creates an empty database on the server of this test run. */
export async function createTestDatabase(): Promise<TestDatabase> {
  const server = process.env['TEST_DATABASE_URL'];
  if (!server) return { url: undefined, drop: () => Promise.resolve() };

  const name = runPrefix() + randomBytes(6).toString('hex');
  await withClient(server, (client) =>
    client.query(`create database ${pg.escapeIdentifier(name)} template template0 encoding 'UTF8'`),
  );
  const url = new URL(server);
  url.pathname = name;
  return { url: url.href, drop: () => withClient(server, (client) => drop(client, name)) };
}

/** Removes the databases that this run's tests left behind, and no others. */
export async function dropLeftovers(server: string): Promise<void> {
  await withClient(server, async (client) => {
    const { rows } = await client.query<{ datname: string }>(
      'select datname from pg_database where starts_with(datname, $1)',
      [runPrefix()],
    );
    for (const { datname } of rows) await drop(client, datname);
  });
}

function runPrefix(): string {
  return `ambit_test_${process.env['TEST_RUN_ID'] ?? process.pid}_`;
}

async function drop(client: pg.Client, name: string): Promise<void> {
  await client.query(`drop database if exists ${pg.escapeIdentifier(name)} with (force)`);
}
