import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { fileURLToPath } from 'node:url';
import { barrier, failureOf, gate } from '@ambit/testing/stores';
import {
  createTestDatabase,
  describeOnServer,
  itWithLocalServer,
  itWithPgBouncer,
  startPgBouncer,
  startProxy,
  startServer,
} from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { createAmbit } from 'ambit-uow';
import { explore } from 'ambit-uow/testing';
import { postgres, twoPhaseCommit } from 'ambit-uow/typeorm';
import { addToEach, LEDGERS, NAMES, openLedgers, type Name } from './ledgers.js';

describeOnServer('a unit in several databases', () => {
  const urls = {} as Record<Name, string>;
  const drops: (() => Promise<void>)[] = [];
  const closers: (() => Promise<unknown>)[] = [];
  let warnings: string[];

  const sql = (name: Name, text: string) =>
    withClient(urls[name], async (client) => (await client.query(text)).rows);
  const totals = () =>
    Promise.all(NAMES.map(async (name) => (await sql(name, 'select total from ledger'))[0].total));
  const PREPARED = 'select gid from pg_prepared_xacts where database = current_database()';
  const prepared = async () =>
    (await Promise.all(NAMES.map((name) => sql(name, PREPARED)))).flat().length;

  async function open(options: object = {}, through: Partial<typeof urls> = {}, wrap?: any) {
    const plugin = twoPhaseCommit({ recoverEvery: false, ...options });
    const onWarning = ({ code }: any) => void warnings.push(code);
    const ambit = await openLedgers(
      { ...urls, ...through },
      { plugins: [plugin], onWarning },
      wrap,
    );
    closers.push(() => ambit.close());
    const add = (amount = 1, names = NAMES, retry = 0) =>
      ambit.run(() => addToEach(ambit, amount, names), { retry });
    return { ambit, add, recover: () => plugin.recover() };
  }

  async function proxied(name: Name) {
    const proxy = await startProxy(urls[name]);
    closers.push(() => proxy.close());
    return { proxy, ...(await open({}, { [name]: proxy.url })) };
  }

  /** Starts a commit, and holds it just before or just after the home database decides. */
  async function pausedCommit(moment: 'before' | 'after') {
    const [reached, resume] = [gate(), gate()];
    const pause = (now: string) => now === moment && (reached.open(), resume.opened);
    const { add } = await open({}, {}, (database: any) => ({
      async open(warn: unknown) {
        const store = await database.open(warn);
        const session = store.session.bind(store);
        store.session = (options: unknown) => {
          const made = session(options);
          const commit = made.commit.bind(made);
          made.commit = async (changes: unknown) => (
            await pause('before'),
            await commit(changes),
            pause('after')
          );
          return made;
        };
        return store;
      },
    }));
    const done = add();
    await reached.opened;
    return () => (resume.open(), done);
  }

  beforeAll(async () => {
    for (const name of NAMES) {
      const { url, drop } = await createTestDatabase();
      urls[name] = url!;
      drops.push(drop);
      await sql(
        name,
        'create table ledger (id int primary key, total int not null check (total < 100)); insert into ledger values (1, 0)',
      );
    }
  });
  beforeEach(async () => {
    warnings = [];
    await Promise.all(NAMES.map((name) => sql(name, 'update ledger set total = 0')));
  });
  afterEach(async () => {
    for (const close of closers.splice(0).reverse()) await close();
    const left = await prepared();
    // A database with a prepared transaction cannot be dropped.
    for (const name of NAMES)
      for (const { gid } of await sql(name, PREPARED))
        await sql(name, `rollback prepared '${gid}'`);
    expect(left).toBe(0);
  });
  afterAll(() => Promise.all(drops.map((drop) => drop())));

  it('loses no update in any order of two units', async () => {
    const { ambit, add } = await open();
    const work = () => add(1, ['home', 'east'], 3);
    const { complete } = await explore(ambit, {
      setUp: () => Promise.all(NAMES.map((name) => sql(name, 'update ledger set total = 0'))),
      actors: { ann: work, bob: work },
      check: async () => expect(await totals()).toEqual([2, 2, 0]),
      timeout: 30_000,
    });
    expect([complete, await prepared()]).toEqual([true, 0]);
  });

  it('may read them all, but write to only one, without two-phase commit', async () => {
    const ambit = await openLedgers(urls, {});
    closers.push(() => ambit.close());
    await ambit.run(async (uow) => {
      await uow.database('west').sql('select 1');
      await addToEach(ambit, 0);
      await addToEach(ambit, 5, ['east']);
    });
    const both = ambit.run(async (uow) => {
      await uow.database('west').sql('update ledger set total = 9');
      await addToEach(ambit, 1, ['east']);
    });
    expect(await failureOf(both)).toMatchObject({
      code: 'MULTIPLE_DATABASES',
      message: expect.stringContaining('east and west'),
    });
    expect(await totals()).toEqual([0, 5, 0]);
  });

  it('commits in all of them, whether or not the home is one, and in one phase if it can', async () => {
    const { add } = await open();
    const decided = async () => (await sql('home', 'select from ambit.decisions')).length;
    const before = await decided();
    await add(1);
    await add(2, ['west', 'east']);
    await add(4, ['west']);
    expect([await totals(), (await decided()) - before, warnings]).toEqual([[1, 3, 7], 2, []]);
  });

  it.each(NAMES)('writes to none if %s refuses', async (name) => {
    const { ambit } = await open();
    const work = ambit.run(async () => (await addToEach(ambit, 1), addToEach(ambit, 100, [name])));
    expect([(await failureOf(work)).code, await totals()]).toEqual(['CONSTRAINT', [0, 0, 0]]);
  });

  it('loses no update among racing units, beside a recovery that keeps running', async () => {
    const [{ add }, { recover }] = [await open(), await open()];
    let racing = true;
    const recovering = (async () => {
      while (racing) await recover();
    })();
    await Promise.all(Array.from({ length: 6 }, () => add(1, NAMES, 50))).finally(
      () => (racing = false),
    );
    await recovering;
    expect([await totals(), warnings]).toEqual([[6, 6, 6], []]);
  });

  it('finishes them all when more units wait for a row than the pool has connections', async () => {
    const { ambit } = await open();
    const locking = async () => {
      (await ambit.repository(LEDGERS.east).get(1, { lock: 'update' })).total++;
      (await ambit.repository(LEDGERS.home).get(1, { lock: 'update' })).total++;
    };
    await Promise.all(Array.from({ length: 8 }, () => ambit.run(locking)));
    expect([await totals(), warnings]).toEqual([[8, 8, 0], []]);
  });

  it('flushes in the order in which a rival commits, so that neither waits for the other', async () => {
    const { ambit } = await open();
    const resume = await pausedCommit('before');
    const flushing = failureOf(ambit.run((uow) => addToEach(ambit, 10).then(() => uow.flush())));
    const waiting = `select from pg_stat_activity
      where datname = current_database() and wait_event_type = 'Lock'`;
    while ((await sql('east', waiting)).length === 0);
    await resume();
    expect([(await flushing).code, await totals()]).toEqual(['CONFLICT', [1, 1, 1]]);
  });

  it('is recovered by a process whose pools are all in use', async () => {
    const { ambit, recover } = await open();
    const resume = await pausedCommit('after');
    const [full, done] = [barrier(4), gate()];
    const holders = Array.from({ length: 3 }, () =>
      ambit.run(async (uow) => {
        for (const name of NAMES) await uow.database(name).sql('select 1');
        await full();
        await done.opened;
      }),
    );
    await full();
    const recovered = await recover().finally(done.open);
    await Promise.all([...holders, resume()]);
    expect([recovered, await totals()]).toEqual([{ committed: 2, rolledBack: 0 }, [1, 1, 1]]);
  });

  it('is finished through the pool if no other connection can be opened', async () => {
    const { add } = await open({}, {}, (database: any) => ({
      async open(warn: unknown) {
        const store = await database.open(warn);
        store.driver.connectDirect = () => Promise.reject(new Error('Too many clients.'));
        return store;
      },
    }));
    await add();
    expect([await totals(), warnings]).toEqual([[1, 1, 1], []]);
  });

  it('takes no lock on a retry that a rival, which takes the home last, would wait for', async () => {
    const [{ ambit }, rival] = [await open(), await open()];
    const overtake = () =>
      rival.ambit.run(() => addToEach(rival.ambit, 10), { lockTimeout: 2_000 });
    let attempts = 0;
    await ambit.run(
      async () => {
        await addToEach(ambit, 1, ['home']);
        if (++attempts === 2) await overtake();
        await addToEach(ambit, 1, ['east', 'west']);
        if (attempts === 1) await overtake();
      },
      { retry: 2 },
    );
    expect([attempts, await totals()]).toEqual([3, [21, 21, 21]]);
  });

  it.each([
    ['before any step', 0, 0, 0],
    ['after the first has prepared', 1, 1, 0],
    ['after both have prepared', 2, 2, 0],
    ['after the home has committed', 3, 2, 1],
    ['after the first has committed', 4, 1, 1],
    ['after both have committed', 5, 0, 1],
  ])(
    'is all or nothing after a kill %s',
    async (_moment, steps, inDoubt, total) => {
      const script = fileURLToPath(new URL('crash.ts', import.meta.url));
      const child = spawn(
        process.execPath,
        ['--import=tsx', script, JSON.stringify(urls), `${steps}`],
        { stdio: 'inherit' },
      );
      expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
      expect(await prepared()).toBe(inDoubt);
      const rivals = [await open({ abandonAfter: 0 }), await open({ abandonAfter: 0 })];
      const results = await Promise.all(rivals.map(({ recover }) => recover()));
      expect(results.reduce((sum, one) => sum + one[total ? 'committed' : 'rolledBack'], 0)).toBe(
        inDoubt,
      );
      expect(await totals()).toEqual([total, total, total]);
    },
    60_000,
  );

  it('is left alone by recovery while it is young and undecided', async () => {
    const resume = await pausedCommit('before');
    expect(await (await open()).recover()).toEqual({ committed: 0, rolledBack: 0 });
    await resume();
    expect(await totals()).toEqual([1, 1, 1]);
  });

  it('fails as a conflict if recovery took it for abandoned', async () => {
    const resume = await pausedCommit('before');
    await open({ abandonAfter: 0, recoverEvery: 60_000 });
    expect(await prepared()).toBe(0);
    expect([(await failureOf(resume())).code, await totals(), warnings]).toEqual([
      'CONFLICT',
      [0, 0, 0],
      [],
    ]);
  });

  it('succeeds if recovery finishes it first, and its decision is swept only afterwards', async () => {
    await open();
    await sql('home', 'delete from ambit.decisions');
    const resume = await pausedCommit('after');
    await sql('home', "update ambit.decisions set decided_at = now() - interval '2 hours'");
    const { recover } = await open();
    expect(await recover()).toEqual({ committed: 2, rolledBack: 0 });
    expect(await sql('home', 'select from ambit.decisions')).toHaveLength(1);
    await recover();
    await resume();
    expect([await totals(), await sql('home', 'select from ambit.decisions'), warnings]).toEqual([
      [1, 1, 1],
      [],
      [],
    ]);
  });

  it("leaves other applications' prepared transactions alone", async () => {
    const foreign = `ambit:${crypto.randomUUID()}:${crypto.randomUUID()}:0`;
    await sql('east', `begin; prepare transaction '${foreign}'`);
    await (await open({ abandonAfter: 0 })).recover();
    expect(await prepared()).toBe(1);
    await sql('east', `rollback prepared '${foreign}'`);
  });

  it.each([
    ['the answer to a prepare', 'west', { from: 'server', match: 'PREPARE TRANSACTION' }, 0],
    ['the decision', 'home', { from: 'client', match: 'ambit.decisions' }, 0],
    ['the answer to the decision', 'home', { from: 'server', match: 'COMMIT' }, 1],
  ] as const)('tells the true outcome when %s is lost', async (_what, name, trigger, total) => {
    const { proxy, add } = await proxied(name);
    const cut = proxy.cutOn(trigger);
    const outcome = await add(1, ['east', 'west']).then(
      () => 'committed',
      ({ code }) => code,
    );
    await cut;
    expect([outcome, await totals()]).toEqual([
      total ? 'committed' : 'CONNECTION',
      [0, total, total],
    ]);
  });

  it('commits though a database cannot be told, which recovery then finishes', async () => {
    const { proxy, add, recover } = await proxied('west');
    void proxy.cutOn({ from: 'client', match: 'commit prepared' });
    await add();
    expect([await totals(), warnings]).toEqual([[1, 1, 0], ['IN_DOUBT']]);
    await recover();
    expect(await totals()).toEqual([1, 1, 1]);
  });

  it('rolls a savepoint back in every database', async () => {
    const { ambit } = await open();
    await ambit.run(async (uow) => {
      await addToEach(ambit, 1, ['home', 'east']);
      const inner = async () => (
        await addToEach(ambit, 10),
        await uow.flush(),
        ambit.repository(LEDGERS.west).get(2)
      );
      await failureOf(ambit.run(inner, { propagation: 'nested' }));
    });
    expect(await totals()).toEqual([1, 1, 0]);
  });

  itWithPgBouncer('works behind PgBouncer', async () => {
    const bouncer = await startPgBouncer(urls.east);
    closers.push(() => bouncer.stop());
    await (await open({}, { east: bouncer.url })).add();
    expect(await totals()).toEqual([1, 1, 1]);
  });

  it('is refused at start-up if the home lacks the tables', async () => {
    const databases = { east: postgres({ url: urls.east, entities: [] }) };
    await expect(createAmbit({ databases, plugins: [twoPhaseCommit()] })).rejects.toThrow(
      '`twoPhaseMigrations`',
    );
  });

  itWithLocalServer(
    'is refused at start-up if a server has prepared transactions off',
    async () => {
      const server = await startServer({ max_prepared_transactions: 0 });
      closers.push(() => server.stop());
      await expect(open({}, { west: server.url })).rejects.toThrow(/server of west has them off/);
    },
    60_000,
  );
});
