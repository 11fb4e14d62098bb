import assert from 'node:assert/strict';
import { join } from 'node:path';
import { step, type Folder } from '@tools/checks';
import { moveDatabase, SEEDED_BY_DESK } from '../move/move-database.js';
import { Clerk } from './clerk.js';
import type { Stack } from './stack.js';

/** Follows one order from the embedded database to the stack, and through a backup to a restored one. */
export async function checkLifeCycle(stack: Stack, image: Folder): Promise<void> {
  const url = await stack.createDatabase('desk');

  const { id, records } = await step(
    'takes an order on the embedded database, with no worker',
    async () => {
      const api = await stack.up('api', { DATABASE_URL: '' });
      const clerk = await Clerk.at(api.url, await api.container.printed(/(?<=\/setup#)\S+/));
      const id = await clerk.placeOrder();
      const records = await clerk.records(id);
      await api.container.stop();
      return { id, records };
    },
  );
  await step('migrates from three processes at once', () =>
    Promise.all([stack.migrate(), stack.migrate(), stack.migrate()]),
  );
  await step('moves a backup of the embedded database to PostgreSQL', () => {
    const backup = join(image.path, '../backup');
    image.run('cp', ['-R', stack.data, backup]);
    return moveDatabase(join(backup, 'database'), url, SEEDED_BY_DESK);
  });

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
    assert.deepEqual(
      [await api.container.isHealthy(), await worker.container.isHealthy()],
      [false, false],
    );
    await Promise.all([api.container.stop(), worker.container.stop()]);
  });
}
