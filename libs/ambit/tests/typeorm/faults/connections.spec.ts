import { barrier, Customer, failureOf, useShop, waitForLock } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';

describeOnServer('a pool of two', () => {
  const shop = useShop('postgres', { poolSize: 2, poolTimeout: 600_000 });
  const { run, elsewhere, stock, take } = shop;

  it('lets four units that each open a new one finish, while they hold no connection', async () => {
    const together = barrier(4);
    const unit = () =>
      run(async () => {
        await shop.products.get('a');
        await together();
        await run(() => take('b'), { propagation: 'requires-new', retry: 1 });
      });
    await Promise.all([unit(), unit(), unit(), unit()]);
    expect(await stock('b')).toEqual([6]);
  });

  it('names the pool, and does not hang, when they do hold one', async () => {
    const bothHold = barrier(2);
    const unit = (n: number) =>
      run(async (uow) => {
        await uow.sql('select 1');
        await bothHold();
        await elsewhere(() => shop.customers.add(new Customer(`${n}@y`)));
      });
    const outcomes = await Promise.allSettled([1, 2, 3, 4].map(unit));
    const failures = outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason] : []));
    expect(new Set(failures.map(({ code }) => code))).toEqual(new Set(['POOL_EXHAUSTED']));
    expect(failures[0].message).toMatch(/pool of 2.*poolSize/);
    expect(await shop.db.sql('select from customers')).toHaveLength(4 - failures.length);
  });

  it("does not wait for ever, by default, on its parent's lock", async () => {
    await run(async () => {
      await shop.products.get('a', { lock: 'update' });
      await expect(elsewhere(() => take('a'))).rejects.toMatchObject({ code: 'LOCKED' });
      await take('a', 2);
    });
    expect(await stock('a')).toEqual([8]);
  });
});

describeOnServer('a connection', () => {
  const shop = useShop('postgres', {});
  const { run, stock, take } = shop;
  const terminate = (where: string) =>
    shop.db.sql(`select pg_terminate_backend(pid, 5000) from pg_stat_activity
      where datname = current_database() and pid <> pg_backend_pid() and ${where}`);
  const sleepers = () =>
    shop.db.sql(`select from pg_stat_activity
      where datname = current_database() and wait_event = 'PgSleep'`);

  it('that the server ends between statements fails the unit, and the pool recovers', async () => {
    const failing = run(async (uow) => {
      await take('a');
      await uow.flush();
      await terminate("state = 'idle in transaction'");
      await take('b');
    });
    await expect(failing).rejects.toMatchObject({ code: 'CONNECTION' });
    await run(() => take('c'));
    expect(await stock('a', 'b', 'c')).toEqual([10, 10, 9]);
  });

  it('that the server ends while the commit waits on a lock is known not to have committed', async () => {
    await using holder = shop.ambit.open();
    await holder.run(() => shop.products.get('a', { lock: 'update' }));
    const failure = failureOf(run(() => take('a'), { retry: 3 }));
    await waitForLock(shop.db);
    await terminate("wait_event_type = 'Lock'");
    expect((await failure).code).toBe('CONNECTION');
    await holder.commit();
    expect(await stock('a')).toEqual([10]);
  });

  it('is not replaced in silence, when its loss is swallowed', async () => {
    const failing = run(async (uow) => {
      await take('a');
      await failureOf(uow.sql('select pg_terminate_backend(pg_backend_pid())'));
    });
    await expect(failing).rejects.toMatchObject({ code: 'ROLLBACK_ONLY' });
    expect(await stock('a')).toEqual([10]);
  });

  it.each(['run', 'read'] as const)(
    'has its statement cancelled when `%s` is aborted',
    async (scope) => {
      const abort = new AbortController();
      const { signal } = abort;
      const failure = failureOf(
        shop.ambit[scope]((uow) => uow.sql('select pg_sleep(600)'), { signal }),
      );
      while ((await sleepers()).length === 0);
      abort.abort();
      expect((await failure).code).toBe('TIMEOUT');
      expect(await sleepers()).toEqual([]);
    },
  );

  it('has its statement cancelled at a time-out', async () => {
    const slow = run((uow) => uow.sql('select pg_sleep(600)'), { timeout: 100 });
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await sleepers()).toEqual([]);
  });
});
