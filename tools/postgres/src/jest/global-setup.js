// Offers a run's PostgreSQL server to its test files. It starts when the first of them asks.
import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { join } from 'node:path';

/** @typedef {import('../server/test-server.js').TestServer & { env: object }} Started */

const ROOT = join(import.meta.dirname, '../../../..');

/** @type {Promise<Started> | undefined} */
let starting;
/** @type {import('node:http').Server | undefined} */
let offer;

/** @returns {Promise<void>} */
export default async function globalSetup() {
  // Tests name files from the root, also when Nx runs them in their project's folder.
  process.chdir(ROOT);
  // tsx applies the options for decorators only to the files that its tsconfig includes.
  process.env['TSX_TSCONFIG_PATH'] = join(ROOT, 'tsconfig.base.json');
  // No test may reach the developer's own database by default.
  delete process.env['DATABASE_URL'];

  // The answer holds a password, so the path is a secret.
  const path = `/${randomUUID()}`;
  offer = createServer((request, response) => {
    if (request.url !== path) return void response.writeHead(404).end();
    (starting ??= start()).then(
      ({ env }) => response.end(JSON.stringify(env)),
      (error) => response.writeHead(500).end(error.message),
    );
  });
  await once(offer.listen(0, '127.0.0.1').unref(), 'listening');
  const { port } = /** @type {import('node:net').AddressInfo} */ (offer.address());
  process.env['TEST_SERVER_OFFER'] = `http://127.0.0.1:${port}${path}`;
  Object.assign(globalThis, { stopTestServer });
}

/** @returns {Promise<Started>} */
async function start() {
  // Jest loads this file outside its module mapper, so the TypeScript needs a loader of its own.
  const { tsImport } = await import('tsx/esm/api');
  const { provideTestServer } = await tsImport('../server/test-server.ts', import.meta.url);
  const server = await provideTestServer();
  console.error(`Database: ${server.description}`);
  const { TEST_DATABASE_URL, TEST_RUN_ID } = process.env;
  return { ...server, env: { TEST_DATABASE_URL, TEST_RUN_ID } };
}

/** @returns {Promise<void>} */
async function stopTestServer() {
  offer?.close().closeAllConnections();
  const server = await starting?.catch(() => undefined);
  // Jest's watch mode sets up again in the same process.
  starting = undefined;
  await server?.stop();
}
