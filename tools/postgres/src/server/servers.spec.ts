import { existsSync } from 'node:fs';
import { dirname } from 'node:path';
import {
  createTestDatabase,
  itOnServer,
  itWithLocalServer,
  itWithPgBouncer,
  startPgBouncer,
  startServer,
} from '../index.js';
import { withClient } from './connection.js';

const valueOf = async (client, sql) => Object.values((await client.query(sql)).rows[0])[0];
const ask = (url, sql) => withClient(url, (client) => valueOf(client, sql));

describe('a test database', () => {
  itOnServer('is gone after drop, even if a connection was open', async () => {
    const database = await createTestDatabase();
    await withClient(database.url, () => database.drop());
    await expect(ask(database.url, 'select 1')).rejects.toMatchObject({ code: '3D000' });
  });
});

describe('a private server', () => {
  itWithLocalServer('takes settings, and leaves no file behind', async () => {
    const server = await startServer({ work_mem: '7MB' });
    const directory = await ask(server.url, 'show data_directory');
    expect(await ask(server.url, 'show work_mem')).toBe('7MB');
    expect(await ask(server.url, 'show max_prepared_transactions')).toBe('20');
    expect(await ask(server.url, 'show server_encoding')).toBe('UTF8');
    await server.stop();
    expect(existsSync(dirname(directory))).toBe(false);
  });

  itWithLocalServer('says why it could not start', async () => {
    await expect(startServer({ no_such_setting: 1 })).rejects.toThrow(/no_such_setting/);
  });
});

describe('PgBouncer', () => {
  itWithPgBouncer('lends one server connection to two clients in turn', async () => {
    const database = await createTestDatabase();
    const bouncer = await startPgBouncer(database.url, { default_pool_size: 1 });
    try {
      await withClient(bouncer.url, async (first) => {
        const backend = await valueOf(first, 'select pg_backend_pid()');
        expect(await ask(bouncer.url, 'select pg_backend_pid()')).toBe(backend);
      });
    } finally {
      await bouncer.stop();
      await database.drop();
    }
  });
});
