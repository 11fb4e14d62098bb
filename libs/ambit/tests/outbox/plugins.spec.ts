import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { jest } from '@jest/globals';
import { runtimeOf } from '@ambit/core/internal';
import { failureOf, openStore } from '@ambit/testing/stores';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { sandbox } from 'ambit-uow/testing';
import { postgres, twoPhaseCommit } from 'ambit-uow/typeorm';
import { history, historyOf, idempotency, idempotencyOf, outbox, outboxOf } from 'ambit-uow/outbox';
import { Account, Deposited, entities, plugins, schema, until, useBank } from './bank.js';
import { Invoice, useTwoDatabases } from './two-databases.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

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

  it("keep to their own queue when graphile-worker's environment names another", async () => {
    const database = await createTestDatabase();
    const script = fileURLToPath(new URL('deliver-one.ts', import.meta.url));
    const { stdout } = await promisify(execFile)(
      process.execPath,
      ['--import=tsx', script, database.url!],
      {
        env: { ...process.env, GRAPHILE_WORKER_SCHEMA: 'jobs' },
      },
    ).finally(() => database.drop());
    expect(stdout).toBe('delivered\n');
  });

  it('find the private tables of graphile-worker as they expect them', async () => {
    const columns = await bank.db.sql(
      `select table_name || '.' || column_name || ' ' || udt_name as name
       from information_schema.columns where table_schema = 'graphile_worker'`,
    );
    const ofJobs = [
      'id int8',
      'task_id int4',
      'payload json',
      'key text',
      'attempts int2',
      'max_attempts int2',
      'run_at timestamptz',
      'locked_at timestamptz',
      'locked_by text',
      'last_error text',
      'is_available bool',
    ];
    expect(columns.map(({ name }) => name)).toEqual(
      expect.arrayContaining([
        '_private_tasks.id int4',
        '_private_tasks.identifier text',
        ...ofJobs.map((column) => `_private_jobs.${column}`),
      ]),
    );
  });

  it("show a handler what its command wrote, though the worker's cache was not told", async () => {
    const cached = async () => {
      const ambit = await start({ plugins, cache: [{ type: Account }] });
      const balance = () => ambit.read(async () => (await ambit.lookup(Account).get('a')).balance);
      outboxOf(ambit).on(Deposited, async () => void seen.push(await balance()), {
        name: 'cached',
      });
      return Object.assign({ ambit, balance }, { [Symbol.asyncDispose]: () => ambit.close() });
    };
    const seen: number[] = [];
    await using api = await cached();
    await using worker = await cached();
    jest.spyOn(runtimeOf(api.ambit).registry.stores[0].broadcast!, 'send').mockResolvedValue();
    await worker.balance();
    await api.ambit.run(async () => (await api.ambit.repository(Account).get('a')).deposit(5));
    expect(await worker.balance()).toBe(0);
    await outboxOf(worker.ambit).drain();
    expect(seen).toEqual([5]);
  });

  it('work in a sandbox, where time still passes', async () => {
    class Remind {}
    await using ambit = await start({ plugins, onWarning: () => undefined });
    const [messages, heard] = [outboxOf(ambit), [] as unknown[]];
    const failOnce = ({ amount }: Deposited, _: unknown, { attempt }: any) => {
      if (amount === 1 && attempt === 1) throw new Error('Not yet.');
      heard.push(amount);
    };
    messages.on(Deposited, failOnce, { name: 'boxed', ordered: true, delay: 1 });
    messages.handle(Remind, () => void heard.push('reminded'), { name: 'boxed.remind' });
    const box = await sandbox(ambit);
    const deposit = (amount: number) =>
      idempotencyOf(ambit).run({ key: `${amount}`, payload: 1 }, async () =>
        (await ambit.repository(Account).get('a')).deposit(amount),
      );
    for (const amount of [3, 3]) await deposit(amount);
    expect(await messages.backlog()).toMatchObject({ due: 1 });
    await messages.drain();
    expect(heard).toEqual([3]);

    for (const amount of [1, 2]) await deposit(amount);
    await until(async () => (await messages.drain(), heard.length === 3));
    await messages.schedule(new Remind(), { delay: 5 });
    await until(async () => (await messages.drain(), heard.length === 4));

    expect(heard).toEqual([3, 1, 2, 'reminded']);
    expect(await historyOf(ambit).of(Account, 'a')).toHaveLength(3);
    await box.rollback();
    expect([await bank.balance('a'), await bank.db.sql('select from ambit.inbox')]).toEqual([
      0,
      [],
    ]);
  });

  describe('in a batch that flushes and clears', () => {
    const counts = async () =>
      (
        await bank.db.sql(`select (select count(*) from graphile_worker.jobs)::int as jobs,
          count(*)::int as entries, count(distinct aggregate_id)::int as aggregates from ambit.history`)
      )[0];
    let ambit: Awaited<ReturnType<typeof start>>;
    beforeEach(async () => void (ambit = await start({ plugins, onWarning: () => undefined })));
    afterEach(() => ambit.close());
    const open = () => {
      outboxOf(ambit).on(Deposited, () => undefined, { name: 'batch', ordered: true });
      const accounts = ambit.repository(Account);
      const addBatch = async (prefix: string, size = 600) => {
        const references = Array.from({ length: size }, (_, n) => {
          const account = new Account(prefix + n);
          account.deposit(1);
          accounts.add(account);
          return [new WeakRef(account), new WeakRef(account.pendingEvents[0])];
        });
        await ambit.current().flush();
        ambit.current().clear();
        return references.flat();
      };
      const balances = async (id: string) =>
        (await historyOf(ambit).of(Account, id)).map(({ changes }) => changes[0].fields.balance);
      return { accounts, addBatch, balances };
    };

    it('hold no cleared aggregate, event or entry, and still give each aggregate one entry', async () => {
      const { accounts, addBatch, balances } = open();
      await bank.deposit('a', 1);
      const before = await counts();
      await ambit.run(async (uow) => {
        (await accounts.get('a')).deposit(1);
        const early = await addBatch('x');
        await ambit.run(async () => void (await addBatch('y')), { propagation: 'nested' });
        await new Promise(setImmediate);
        collectGarbage();
        expect(early.filter((reference) => reference.deref())).toHaveLength(0);
        expect(await uow.sql('select count(*)::int from ambit.history')).toEqual([{ count: 602 }]);
        (await accounts.get('x0')).deposit(1);
        accounts.remove(await accounts.get('x1'));
        await addBatch('z');
        await addBatch('w');
        (await accounts.get('a')).deposit(1);
        (await accounts.get('x0')).deposit(1);
      });
      expect(await counts()).toEqual({
        jobs: before.jobs + 2_404,
        entries: 2_401,
        aggregates: 2_400,
      });
      expect(await balances('a')).toEqual([
        { from: 1, to: 3 },
        { from: 0, to: 1 },
      ]);
      expect([await balances('x0'), await balances('x1')]).toEqual([[{ to: 3 }], []]);
    });

    it('lose nothing from before a savepoint that stored it, and was rolled back', async () => {
      const { addBatch } = open();
      const heard = { inside: 0, after: 0 };
      ambit.on(Deposited, () => void heard.inside++, { when: 'before-commit' });
      ambit.on(Deposited, (_event, aggregate) => void (aggregate && heard.after++));
      await ambit.run(async () => {
        await addBatch('x');
        const failing = () => addBatch('y').then(() => Promise.reject(new Error('No.')));
        await failureOf(ambit.run(failing, { propagation: 'nested' }));
        await addBatch('z');
        await addBatch('w', 1);
      });
      expect(await counts()).toEqual({ jobs: 1_201, entries: 1_201, aggregates: 1_201 });
      expect(heard).toEqual({ inside: 1_201, after: 1_201 });
    });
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

describeOnServer('the plugins, after a crash between the phases of a commit', () => {
  const { open, leavingPrepared } = useTwoDatabases();
  const coordinated = () => [
    outbox(),
    idempotency(),
    history({ aggregates: [Invoice] }),
    twoPhaseCommit({ recoverEvery: false }),
  ];

  it.each([
    ['with', coordinated],
    ['without', () => [outbox()]],
  ])('show a handler what its command wrote, in a worker %s two-phase commit', async (id, own) => {
    await using api = await open(coordinated());
    await using worker = await open(own());
    const seen: unknown[] = [];
    for (const ambit of [api, worker]) {
      const read = async () => void seen.push(await ambit.repository(Invoice).find(id));
      outboxOf(ambit).on(Deposited, read, { name: 'read' });
    }
    await leavingPrepared(() =>
      api.run((uow) => {
        api.repository(Invoice).add(new Invoice(id));
        uow.publish(new Deposited(id, 1));
      }),
    );
    await outboxOf(worker).drain();
    expect(seen).toEqual([new Invoice(id)]);
    expect(await historyOf(api).of(Invoice, id)).toHaveLength(1);
  });

  it('show an ordered handler what it wrote for the message before', async () => {
    await using ambit = await open(coordinated());
    const [invoices, seen] = [ambit.repository(Invoice), [] as unknown[]];
    const handler = async ({ amount }: Deposited) =>
      amount === 1 ? invoices.add(new Invoice('first')) : seen.push(await invoices.find('first'));
    outboxOf(ambit).on(Deposited, handler, { name: 'ordered', ordered: () => 'all' });
    const deliver = (amount: number) =>
      ambit
        .run((uow) => uow.publish(new Deposited('a', amount)))
        .then(() => outboxOf(ambit).drain());
    await leavingPrepared(() => deliver(1));
    await deliver(2);
    expect(seen).toEqual([new Invoice('first')]);
  });

  it('name the fix when the queue is not in the home database', async () => {
    await using ambit = await open([
      outbox(),
      twoPhaseCommit({ home: 'billing', recoverEvery: false }),
    ]);
    outboxOf(ambit).on(Deposited, () => undefined, { name: 'read' });
    const both = ambit.run((uow) => {
      ambit.repository(Invoice).add(new Invoice('refused'));
      uow.publish(new Deposited('a', 1));
    });
    await expect(both).rejects.toThrow('Make it the `home`');
  });

  it('answer a duplicate only once the original can be read', async () => {
    await using ambit = await open(coordinated());
    const invoices = ambit.repository(Invoice);
    let attempt = 0;
    const issue = () =>
      idempotencyOf(ambit).run({ key: 'k', payload: 1 }, () =>
        invoices.add(new Invoice(`keyed ${++attempt}`)),
      );
    await leavingPrepared(issue);
    await issue();
    expect(await ambit.read(() => invoices.findMany(['keyed 1', 'keyed 2']))).toEqual([
      new Invoice('keyed 1'),
    ]);
  });
});
