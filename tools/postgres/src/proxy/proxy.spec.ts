import pg from 'pg';
import { createTestDatabase, describeOnServer, startProxy } from '../index.js';
import { withClient } from '../server/connection.js';

describeOnServer('the proxy', () => {
  let database, proxy, client;

  beforeEach(async () => {
    database = await createTestDatabase();
    proxy = await startProxy(database.url);
    client = new pg.Client({ connectionString: proxy.url, pipeline: true });
    client.on('error', () => undefined);
    await client.connect();
  });

  afterEach(async () => {
    await client.end();
    await proxy.close();
    await database.drop();
  });

  const tables = () =>
    withClient(database.url, async (direct) => {
      const { rows } = await direct.query(`select 1 from pg_tables where schemaname = 'public'`);
      return rows.length;
    });

  it('counts a round trip for each awaited query, and none for the login', async () => {
    for (let i = 0; i < 5; i++) await client.query('select $1::int', [i]);
    expect(proxy.roundTrips).toBe(5);
    proxy.reset();
    expect(proxy.roundTrips).toBe(0);
  });

  it('counts a pipeline as one round trip, however large', async () => {
    const text = 'x'.repeat(20_000);
    await Promise.all(Array.from({ length: 500 }, () => client.query('select $1::text', [text])));
    expect(proxy.roundTrips).toBe(1);
  });

  it('cuts a statement off before the server has it', async () => {
    const cut = proxy.cutOn({ from: 'client', match: /create table/ });
    await expect(client.query('create table t ()')).rejects.toThrow(/terminated/);
    await cut;
    expect(await tables()).toBe(0);
  });

  it('cuts off the answer to a statement that took effect', async () => {
    const cut = proxy.cutOn({ from: 'server', match: 'CREATE TABLE' });
    await expect(client.query('create table t ()')).rejects.toThrow(/terminated/);
    await cut;
    expect(await tables()).toBe(1);
  });

  it('cuts off the whole of an answer, though the server pauses within it', async () => {
    const notices: unknown[] = [];
    client.on('notice', ({ message }) => notices.push(message));
    await client.query(`create function slow(int) returns text language plpgsql
      as $$ begin raise notice 'early'; perform pg_sleep(0.05); return 'late'; end $$`);
    void proxy.cutOn({ from: 'server', match: 'late' });
    await expect(client.query('select slow($1)', [1])).rejects.toThrow(/terminated/);
    expect(notices).toEqual([]);
  });

  it('rewrites only the first burst that matches', async () => {
    void proxy.rewriteOn({ from: 'client', match: 'select 1' }, (bytes) =>
      Buffer.from(bytes.toString('latin1').replace('select 1', 'select 2'), 'latin1'),
    );
    expect((await client.query('select 1 as n')).rows).toEqual([{ n: 2 }]);
    expect((await client.query('select 1 as n')).rows).toEqual([{ n: 1 }]);
  });

  it('accepts new connections after dropping the open ones', async () => {
    proxy.dropAll();
    await expect(client.query('select 1')).rejects.toThrow();
    const { rows } = await withClient(proxy.url, (fresh) => fresh.query('select 1 as n'));
    expect(rows).toEqual([{ n: 1 }]);
  });
});
