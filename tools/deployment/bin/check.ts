// Checks the deployment with no container engine: its files, its production build and its commands.
import assert from 'node:assert/strict';
import { chmodSync, existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { condaPrograms, Folder, runCheck, snapshotRepository, step } from '@tools/checks';
import { startServer } from '@tools/postgres/server';
import { Clerk } from '../src/check/clerk.js';
import { readServices } from '../src/check/compose.js';
import { PASSWORD, Stack } from '../src/check/stack.js';
import { moveDatabase, SEEDED_BY_DESK } from '../src/move/move-database.js';

await runCheck(async (scratch) => {
  // The services run as another user.
  chmodSync(scratch, 0o755);
  const runtime = condaPrograms('nodejs=24', 'postgresql=18');
  const linters = condaPrograms('actionlint', 'shellcheck', 'docker-compose');
  const copy = new Folder(
    snapshotRepository(join(scratch, 'source')).path,
    runtime + delimiter + linters,
  );
  const image = new Folder(join(scratch, 'app'), runtime);

  const services = await step('has a valid workflow, compose file and scripts', () => {
    copy.run('actionlint', []);
    copy.run('shellcheck', ['.ci/run', 'docker/build.sh', 'docker/pgbouncer.sh']);
    return readServices(copy, PASSWORD);
  });
  await step("makes the image's build, without the development packages", () => {
    copy.run('sh', ['docker/build.sh', image.path]);
    image.write('docker/pgbouncer.sh', copy.read('docker/pgbouncer.sh'));
    const tools = ['nx', 'jest', 'vite', 'eslint'];
    assert.deepEqual(
      tools.filter((name) => existsSync(join(image.path, 'node_modules', name))),
      [],
    );
  });

  const server = await startServer({}, runtime);
  try {
    using stack = new Stack(image, services, server.url);
    await checkLifeCycle(stack, image);
  } finally {
    await server.stop();
  }
});

/** Follows one order from the embedded database to the stack, and through a backup to a restored one. */
async function checkLifeCycle(stack: Stack, image: Folder): Promise<void> {
  const url = await stack.createDatabase('desk');

  const { id, records } = await step(
    'takes an order on the embedded database, with no worker',
    async () => {
      const api = await stack.up('api', { DATABASE_URL: '' });
      const clerk = await Clerk.at(api.url, api.container.log);
      const id = await clerk.placeOrder();
      const records = await clerk.records(id);
      await api.container.stop();
      return { id, records };
    },
  );
  await step('migrates from three processes at once', () =>
    Promise.all([stack.migrate(), stack.migrate(), stack.migrate()]),
  );
  await step('moves the embedded database to PostgreSQL', () =>
    moveDatabase(join(stack.data, 'database'), url, SEEDED_BY_DESK),
  );

  const bouncer = await stack.up('pgbouncer');
  const [api, worker] = await step(
    'has a healthy API and worker behind PgBouncer',
    async () => [await stack.up('api'), await stack.up('worker')] as const,
  );
  const clerk = await Clerk.at(api.url);
  await step('serves the web app and the moved data, and delivers the moved message', async () => {
    assert.match(
      await (await fetch(api.url, { headers: { accept: 'text/html' } })).text(),
      /<script/,
    );
    assert.deepEqual(await clerk.records(id), records);
    await clerk.ship(id);
  });

  await step('restores a backup that was taken while it ran', async () => {
    const restored = await stack.createDatabase('restored');
    image.run('pg_dump', ['--format=custom', '--file=../desk.dump', url]);
    image.run('pg_restore', [
      '--single-transaction',
      '--no-owner',
      `--dbname=${restored}`,
      '../desk.dump',
    ]);
    const second = await stack.up('api', { DATABASE_URL: restored, DESK_WORKER: 'on' });
    const restorer = await Clerk.at(second.url);
    assert.deepEqual(await restorer.records(id), await clerk.records(id));
    assert.match(await restorer.send(`orders/${id}/label`), /Post/);
    await restorer.ship(await restorer.placeOrder());
    await second.container.stop();
  });

  await step('is unhealthy without its database, and stops cleanly on SIGTERM', async () => {
    bouncer.container[Symbol.dispose]();
    assert.deepEqual([api.container.isHealthy(), worker.container.isHealthy()], [false, false]);
    await Promise.all([api.container.stop(), worker.container.stop()]);
  });
}
