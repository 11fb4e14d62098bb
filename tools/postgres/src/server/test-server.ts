import { randomBytes } from 'node:crypto';
import { withClient } from './connection.js';
import { hasContainerEngine, startContainer } from './container-server.js';
import { startServer } from './local-server.js';
import { findServerBinaries } from './programs.js';
import type { Server } from './server.js';
import { dropLeftovers } from './test-database.js';

export interface TestServer {
  readonly description: string;
  stop(): Promise<void>;
}

interface Source {
  readonly name: string;
  available(): boolean;
  start(): Promise<Server | undefined>;
}

const SOURCES: readonly Source[] = [
  { name: 'testcontainers', available: hasContainerEngine, start: startContainer },
  { name: 'local', available: () => Boolean(findServerBinaries()), start: startServer },
  { name: 'pglite', available: () => true, start: () => Promise.resolve(undefined) },
];

/** Finds PostgreSQL for one test run, and hands it to the tests as `TEST_DATABASE_URL`. */
export async function provideTestServer(): Promise<TestServer> {
  // No test may reach the developer's own database by default.
  delete process.env['DATABASE_URL'];
  process.env['TEST_RUN_ID'] = randomBytes(4).toString('hex');

  const given = process.env['TEST_DATABASE_URL'];
  if (given) return useGiven(given);

  const [name, server] = await startFirst();
  if (!server) return { description: 'PGlite', stop: () => Promise.resolve() };
  process.env['TEST_DATABASE_URL'] = server.url;
  return {
    description: `${await versionOf(server.url)} (${name})`,
    stop: () => {
      // Jest's watch mode sets up again in the same process.
      delete process.env['TEST_DATABASE_URL'];
      return server.stop();
    },
  };
}

async function useGiven(url: string): Promise<TestServer> {
  if (!/^postgres(ql)?:\/\//.test(url) || !URL.canParse(url)) {
    throw new Error('TEST_DATABASE_URL must look like postgres://user:password@host:5432/name.');
  }
  const version = await versionOf(url).catch((cause: unknown) => {
    throw new Error(`Cannot use the server in TEST_DATABASE_URL: ${String(cause)}`, { cause });
  });
  return { description: `${version} (TEST_DATABASE_URL)`, stop: () => dropLeftovers(url) };
}

async function startFirst(): Promise<[name: string, server: Server | undefined]> {
  const only = process.env['TEST_POSTGRES'];
  if (only) {
    const source = SOURCES.find(({ name }) => name === only);
    if (source) return [only, await source.start()];
    const names = SOURCES.map(({ name }) => name).join(', ');
    throw new Error(`TEST_POSTGRES is "${only}". It must be one of: ${names}.`);
  }
  for (const source of SOURCES) {
    try {
      if (source.available()) return [source.name, await source.start()];
    } catch (error) {
      console.error(`Passing over the ${source.name} server: ${String(error)}`);
    }
  }
  return ['pglite', undefined];
}

async function versionOf(url: string): Promise<string> {
  const { rows } = await withClient(url, (client) =>
    client.query<{ server_version: string }>('show server_version'),
  );
  return `PostgreSQL ${rows[0]?.server_version.split(' ')[0]}`;
}
