import { execFileSync } from 'node:child_process';
import { once } from 'node:events';
import { chmodSync, mkdtempSync, rmSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { failureOf } from '@ambit/testing/stores';
import {
  describeOnServer,
  itWithLocalServer,
  itWithPgBouncer,
  startPgBouncer,
  startProxy,
  startServer,
} from '@tools/postgres';
import pg from 'pg';
import { EntitySchema } from 'typeorm';
import { afterTest, ask, newDatabase, Note, NOTES, open } from '../store/notes.js';

const ONE_NOTE = `${NOTES}; insert into notes values (1, 'first')`;

async function started<T extends { stop?(): unknown; close?(): unknown }>(starting: Promise<T>) {
  const server = await starting;
  afterTest(() => (server.stop ?? server.close)?.());
  return server;
}

describeOnServer('`connection` beside `url`', () => {
  /** A server that asks for a password, notes what it is sent, and hangs up. */
  async function doorman() {
    const heard: string[] = [];
    const listener = createServer((socket) =>
      socket.once('data', (opening) => {
        if (opening.length === 8) return void (heard.push('TLS'), socket.destroy());
        if (opening.includes('application_name\0desk\0')) heard.push('desk');
        socket.write(Buffer.from([82, 0, 0, 0, 8, 0, 0, 0, 3]));
        socket.once('data', (reply) => (heard.push(`${reply.subarray(5, -1)}`), socket.destroy()));
      }),
    ).listen(0, '127.0.0.1');
    await once(listener, 'listening');
    afterTest(() => listener.close());
    return { heard, url: `postgres://app:stale@127.0.0.1:${listener.address().port}/app` };
  }

  it.each([
    [{ password: async () => 'token' }, '?application_name=desk', ['desk', 'token']],
    [{ password: 'given' }, '', ['given']],
    [{ ssl: false }, '?sslmode=verify-full', ['stale']],
    [{ ssl: { ca: 'own' } }, '?sslmode=disable', ['TLS']],
    [{ password: () => 'token' }, '?sslmode=verify-full', ['TLS']],
  ])('wins with %o over %j', async (connection, query, expected) => {
    const { url, heard } = await doorman();
    await expect(open({ url: url + query, connection })).rejects.toMatchObject({
      code: 'CONNECTION',
    });
    expect(heard).toEqual(expected);
  });

  it("wins for a tenant's database, a replica and the direct connection", async () => {
    const real = await newDatabase(NOTES);
    const { url, heard } = await doorman();
    const password = decodeURIComponent(new URL(real).password) || 'token';
    const connection = { password: () => password };
    const tenants = await open({ url: () => url, connection });
    await failureOf(
      tenants.ambit.request(() => tenants.ambit.read(() => tenants.notes.find(1)), { tenant: 'a' }),
    );
    const options = { url: real, replicas: [url], directUrl: url, synchronize: true };
    const { ambit, notes } = await open({ ...options, connection });
    await ambit.read(() => notes.find(1), { replica: 'any' });
    expect(heard).toEqual([password, password, password]);
  });
});

describeOnServer('processes that start together behind a pooler', () => {
  class Notes1700000000001 {
    up = (runner) => runner.query(ONE_NOTE);
    async down() {}
  }
  const migrations = [Notes1700000000001];
  const pooler = async (size: number) => {
    const direct = await newDatabase();
    const { url } = await started(startPgBouncer(direct, { default_pool_size: size }));
    return { direct, url };
  };
  const twenty = (options) => Promise.all(Array.from({ length: 20 }, () => open(options)));

  itWithPgBouncer.each([20, 2])('all start, when it has %i backends', async (size) => {
    const { url, direct } = await pooler(size);
    await twenty({ url, migrations });
    expect(await ask(direct, 'select text from notes')).toEqual([{ text: 'first' }]);
  });

  itWithPgBouncer('need `directUrl` only to migrate, when it has one backend', async () => {
    const { url, direct } = await pooler(1);
    await expect(open({ url, migrations, poolTimeout: 500 })).rejects.toThrow(/set `directUrl`/);
    await twenty({ url, directUrl: direct, migrations });
    await twenty({ url, migrations });
    expect(await ask(direct, 'select text from notes')).toEqual([{ text: 'first' }]);
  });
});

describeOnServer('where cancel requests do not arrive, an abort', () => {
  async function abortsOnlyItsOwnCommit(direct: string, through: string, options = {}) {
    const { url } = await started(startProxy(through, { dropCancels: true }));
    const { ambit, notes } = await open({ url, poolSize: 2, ...options });
    const holder = new pg.Client(direct);
    await holder.connect();
    afterTest(() => holder.end());
    await holder.query('begin; select from notes for update');
    const waiting = async () =>
      (
        await ask(
          direct,
          `select from pg_stat_activity
        where datname = current_database() and wait_event_type = 'Lock'`,
        )
      ).length;
    const edit = (text: string, signal?: AbortSignal) =>
      ambit.run(async () => void ((await notes.get(1)).text = text), { signal });

    const abort = new AbortController();
    const aborted = failureOf(edit('aborted', abort.signal));
    while ((await waiting()) < 1);
    const twin = edit('twin');
    while ((await waiting()) < 2);
    abort.abort();
    expect((await aborted).code).toBe('TIMEOUT');
    expect(await waiting()).toBe(1);
    await holder.query('rollback');
    await twin;
    expect(await ask(direct, 'select text from notes')).toEqual([{ text: 'twin' }]);
  }

  it('cancels its own commit and not its twin, though the pool is full', async () => {
    const url = await newDatabase(ONE_NOTE);
    await abortsOnlyItsOwnCommit(url, url);
  });

  itWithPgBouncer.each([
    ['through the pooler', 3],
    ['through `directUrl`, when the pooler is full', 2],
  ])('finds its backend %s', async (_, size) => {
    const directUrl = await newDatabase(ONE_NOTE);
    const { url } = await started(startPgBouncer(directUrl, { default_pool_size: size }));
    await abortsOnlyItsOwnCommit(directUrl, url, size === 2 ? { directUrl } : {});
  });

  itWithPgBouncer('leaves the position of a syntax error where it was', async () => {
    const { url } = await started(startPgBouncer(await newDatabase(NOTES)));
    const { ambit } = await open({ url });
    const { cause } = await failureOf(ambit.run((uow) => uow.sql('select nothing')));
    expect(cause.position).toBe('8');
  });
});

itWithLocalServer('a server that speaks Russian gives the same codes and amounts', async () => {
  const locales = mkdtempSync(`${tmpdir()}/ambit-locales-`);
  afterTest(() => rmSync(locales, { recursive: true }));
  chmodSync(locales, 0o755);
  execFileSync('localedef', ['-i', 'ru_RU', '-f', 'UTF-8', `${locales}/ru_RU.UTF-8`]);
  const settings = { lc_messages: 'ru_RU.UTF-8', lc_monetary: 'ru_RU.UTF-8' };
  const { url } = await started(startServer(settings, undefined, { LOCPATH: locales }));
  await ask(url, `${ONE_NOTE}; alter table notes add price money`);
  const columns = {
    id: { type: 'int', primary: true },
    text: { type: 'text' },
    price: { type: 'money' },
  };
  const entities = [
    new EntitySchema<any>({ name: 'Note', target: Note, tableName: 'notes', columns }),
  ];
  const { ambit, notes } = await open({ url, entities });

  const twin = await failureOf(ambit.run(() => notes.add(new Note(1, 'twin'))));
  expect(twin).toMatchObject({
    code: 'CONSTRAINT',
    columns: ['id'],
    cause: { severity: 'ОШИБКА' },
  });

  const stale = ambit.run(async () => {
    (await notes.get(1)).text = 'mine';
    await ask(url, "update notes set text = 'theirs'");
  });
  expect((await failureOf(stale)).code).toBe('CONFLICT');

  const idle = ambit.run(async (uow) => {
    await uow.sql('set local idle_in_transaction_session_timeout = 1');
    while (
      (await ask(url, "select from pg_stat_activity where state = 'idle in transaction'")).length
    );
    await uow.sql('select 1');
  });
  expect(await failureOf(idle)).toMatchObject({ code: 'CONNECTION', sqlState: '25P03' });

  // The process is blocked, so that the fatal error arrives as the answer to a statement.
  const blocked = ambit.run(async (uow) => {
    await uow.sql('set local idle_in_transaction_session_timeout = 50');
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 500);
    await uow.sql('select 1');
  });
  expect(await failureOf(blocked)).toMatchObject({ code: 'CONNECTION' });

  for (const [id, price] of [
    [2, 12.5],
    [3, '1234.56'],
  ]) {
    await ambit.run(async () => void Object.assign(await notes.get(1), { price }));
    await ambit.run(async () =>
      notes.add(Object.assign(new Note(0, ''), await notes.get(1), { id })),
    );
    const copies = 'select distinct price::numeric::float8 from notes where id in (1, $1)';
    expect(await ask(url, copies, [id])).toEqual([{ price: Number(price) }]);
  }
});
