import type { Shop } from '../shop-store.js';
import { Customer, Order, Product } from '../shop.js';
import { barrier, failureOf, waitForLock } from '../stores.js';

export function namedLocks(shop: Shop): void {
  const { run, nested, elsewhere, take, stock, itWithConnections } = shop;
  const tryLock = (name: string) =>
    run((uow) => uow.lock(name), { propagation: 'requires-new', lockTimeout: 20 });

  it('keeps a rule about rows that do not exist yet, among 20 units', async () => {
    const join = (n: number) =>
      run(async (uow) => {
        await uow.lock('seats');
        if ((await shop.customers.count()) < 3) shop.customers.add(new Customer(`${n}@x`));
      });
    await Promise.all(Array.from({ length: 20 }, (_, n) => join(n)));
    expect(await run(() => shop.customers.count())).toBe(3);
  });

  it('reads again, after the lock, what it had loaded before', async () => {
    const order = new Order([], new Customer('old@x'));
    await shop.add(order.customer!, order);
    await run(async (uow) => {
      const [a, b] = await shop.products.getMany(['a', 'b', 'c']);
      const { customer } = await shop.orders.get(order.id, { include: ['customer'] });
      await elsewhere(async () => {
        await Promise.all([take('a', 3), take('b', 4)]);
        shop.products.remove(await shop.products.get('c'));
        (await shop.customers.get(customer!.id)).email = 'new@x';
      });
      await uow.lock('stock');
      expect(await shop.products.get('a')).toBe(a);
      expect(await shop.products.matching((p) => p.id.eq('b'))).toEqual([b]);
      expect(await shop.products.find('c')).toBeUndefined();
      await shop.orders.get(order.id, { include: ['customer'] });
      expect([a.stock--, b.stock, customer!.email]).toEqual([7, 6, 'new@x']);
    });
    expect(await stock('a')).toEqual([6]);
  });

  it('keeps an earlier edit, unless the last holder changed that aggregate', async () => {
    const editThenLock = (rival: string) =>
      run(async (uow) => {
        await take('a');
        await elsewhere(() => take(rival, 3));
        await uow.lock('stock');
        await take('a');
      });
    await editThenLock('b');
    await expect(editThenLock('a')).rejects.toMatchObject({ code: 'CONFLICT', id: 'a' });
    expect(await stock('a')).toEqual([5]);
  });

  it('refuses an isolation level that would hide the last holder, a read scope and a bad name', async () => {
    for (const isolation of ['repeatable-read', 'serializable'] as const) {
      expect(await failureOf(run((uow) => uow.lock('x'), { isolation }))).toMatchObject({
        code: 'SCOPE_MISMATCH',
        message: expect.stringContaining(isolation),
      });
    }
    expect((await failureOf(shop.ambit.read((uow) => uow.lock('x')))).code).toBe('READ_ONLY');
    expect((await failureOf(run((uow) => uow.lock(7 as never)))).code).toBe('INVALID_OPTION');
  });

  itWithConnections('takes any text as a name, again and again, and obeys lockTimeout', () =>
    run(async (uow) => {
      for (const name of ['', "'; --", 'nul\0', '\ud800', 'é'.repeat(100_000)]) {
        await Promise.all([uow.lock(name), uow.lock(name)]);
        await expect(tryLock(name)).rejects.toMatchObject({
          code: 'LOCKED',
          message: expect.stringContaining('lockTimeout'),
        });
      }
      for (const name of ['nul', '\ud801', 'É'.repeat(100_000)]) await tryLock(name);
    }),
  );

  itWithConnections(
    'lets go with a savepoint that rolls back, and not with one that ends well',
    () =>
      run(async (uow) => {
        await uow.lock('outer');
        await nested(() => uow.lock('kept'));
        const failing = async () => {
          await Promise.all([uow.lock('outer'), uow.lock('undone')]);
          throw new Error('no');
        };
        await failureOf(nested(failing));
        await tryLock('undone');
        for (const name of ['outer', 'kept'])
          expect((await failureOf(tryLock(name))).code).toBe('LOCKED');
      }),
  );

  itWithConnections('shows the one who waited what the holder committed', async () => {
    await using holder = shop.ambit.open();
    await holder.run(async (uow) => {
      await uow.lock('new');
      shop.products.add(new Product('d'));
    });
    const waiting = run((uow) => uow.lock('new').then(() => shop.products.find('d')));
    await waitForLock(shop.db);
    await holder.commit();
    expect(await waiting).toMatchObject({ id: 'd' });
  });

  itWithConnections('reports a deadlock as a conflict', async () => {
    const bothHold = barrier(2);
    const cross = (first: string, second: string) =>
      run(async (uow) => {
        await uow.lock(first);
        await bothHold();
        await uow.lock(second);
      });
    const outcomes = await Promise.allSettled([cross('x', 'y'), cross('y', 'x')]);
    expect(outcomes.filter(({ status }) => status === 'rejected')).toMatchObject([
      { reason: { code: 'CONFLICT', reason: 'deadlock' } },
    ]);
  });

  itWithConnections('has a retry lock no row ahead of the name', async () => {
    let attempts = 0;
    const work = async (uow) => {
      await shop.products.get('a');
      if (++attempts === 2) await elsewhere(() => take('a'));
      await uow.lock('stock');
      await take('a');
      if (attempts === 1) await elsewhere(() => take('a'));
    };
    await run(work, { retry: 1 });
    expect(await stock('a')).toEqual([7]);
  });
}
