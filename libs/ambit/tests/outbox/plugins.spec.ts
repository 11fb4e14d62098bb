import { jest } from '@jest/globals';
import { openStore } from '@ambit/testing/stores';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { history, idempotency, idempotencyOf, outbox, outboxOf } from 'ambit-uow/outbox';
import { Account, Deposited, entities, plugins, schema, until, useBank } from './bank.js';

describeOnServer('the plugins', () => {
  const bank = useBank('postgres');
  const start = (options: object) =>
    createAmbit({ databases: { main: postgres({ url: bank.db.url, entities }) }, ...options });

  it('add no round trip to the commit', async () => {
    class Remind {}
    bank.outbox.on(Deposited, () => undefined, { name: 'ordered', ordered: true });
    bank.outbox.handle(Remind, () => undefined, { name: 'remind' });
    const command = (key: string) =>
      idempotencyOf(bank.ambit).run({ key, payload: 1 }, async () => {
        (await bank.accounts.get('a')).deposit(1);
        await bank.outbox.schedule(new Remind(), { key });
      });
    await command('warm');
    bank.db.proxy.reset();

    await command('counted');

    expect(bank.db.proxy.roundTrips).toBe(2);
    const [counts] = await bank.db.sql(`select (select count(*) from graphile_worker.jobs) as jobs,
      (select count(*) from ambit.idempotency_keys) as keys, (select count(*) from ambit.history) as entries`);
    expect(counts).toEqual({ jobs: '4', keys: '2', entries: '2' });
  });

  it('delete expired keys and inbox rows by themselves, and no others', async () => {
    await using ambit = await start({ plugins });
    outboxOf(ambit).on(Deposited, () => undefined, { name: 'nothing' });
    const timers = jest.spyOn(globalThis, 'setTimeout');
    for (const key of ['a', 'b'])
      await idempotencyOf(ambit).run({ key, payload: 1 }, (uow) =>
        uow.publish(new Deposited(key, 1)),
      );
    await outboxOf(ambit).drain();
    const sweeps = timers.mock.calls.filter(([, ms]) => ms === 600_000);
    timers.mockRestore();
    const tables = ['ambit.inbox', 'ambit.idempotency_keys'];
    for (const table of tables)
      await bank.db.sql(
        `update ${table} set expires_at = now() where id = (select id from ${table} limit 1)`,
      );

    for (const [sweep] of sweeps) sweep();

    for (const table of tables) {
      await until(async () => (await bank.db.sql(`select from ${table}`)).length < 2);
      expect(await bank.db.sql(`select expires_at > now() as live from ${table}`)).toEqual([
        { live: true },
      ]);
    }
  });

  it('keep enqueueing once the sequence of tasks has run out', async () => {
    await bank.deposit('a', 1);
    await bank.db.sql(
      "select setval(pg_get_serial_sequence('graphile_worker._private_tasks', 'id'), 2147483647)",
    );
    await bank.deposit('a', 1);
    expect(await bank.balance('a')).toBe(2);
  });

  it.each([
    [outbox(), 'outboxMigrations'],
    [idempotency(), 'idempotencyMigrations'],
    [history({ aggregates: [Account] }), 'historyMigrations'],
  ])('name the migrations that are missing (%#)', async (plugin, name) => {
    await expect(
      openStore('postgres', { entities, ambit: { plugins: [plugin] } }),
    ).rejects.toMatchObject({
      code: 'SCHEMA_MISMATCH',
      message: expect.stringContaining(name),
    });
  });

  it.each(['Account.pasword', 'Account', 'Account.pass', 'Account.id'])(
    'refuse the secret %s',
    async (secret) => {
      const plugins = [history({ aggregates: [Account], secrets: [secret] })];
      await expect(start({ plugins })).rejects.toMatchObject({ code: 'INVALID_OPTION' });
    },
  );

  it('say when one is missing, or there twice', async () => {
    await using bare = await start({});
    expect(() => outboxOf(bare)).toThrow('Add `outbox()`');
    await expect(start({ plugins: [outbox(), outbox()] })).rejects.toThrow('twice');
  });

  it.each([
    [{ name: 'has space' }, '`name` must be'],
    [{ name: 'taken' }, 'Two durable handlers'],
    [{ name: 'a', retries: 1e5 }, 'at most'],
    [{ name: 'a', unit: { propagation: 'never' } }, 'no option `propagation`'],
  ])('refuse a handler with %j', async (options, message) => {
    await using ambit = await start({ plugins });
    outboxOf(ambit).on(Deposited, () => undefined, { name: 'taken' });
    expect(() => outboxOf(ambit).on(Deposited, () => undefined, options as any)).toThrow(message);
  });

  it('work with a database for each tenant', async () => {
    const databases = { north: await createTestDatabase(), south: await createTestDatabase() };
    const url = (tenant: string) => databases[tenant as 'north'].url as string;
    const ambit = await createAmbit({ databases: { main: postgres({ url, ...schema }) }, plugins });
    try {
      const tenants: unknown[] = [];
      outboxOf(ambit).on(Deposited, (_, uow) => uow.afterCommit(() => tenants.push(uow.tenant)), {
        name: 'a',
      });
      for (const tenant of ['north', 'south'])
        await ambit.request(() => ambit.run((uow) => uow.publish(new Deposited('a', 1))), {
          tenant,
        });

      await expect(outboxOf(ambit).work()).rejects.toMatchObject({ code: 'NO_TENANT' });
      await outboxOf(ambit).work({ tenant: 'south' });
      await until(() => tenants.length > 0);
      await ambit.request(() => outboxOf(ambit).drain(), { tenant: 'north' });

      expect(tenants).toEqual(['south', 'north']);
    } finally {
      await ambit.close();
      await Promise.all(Object.values(databases).map((database) => database.drop()));
    }
  });
});
