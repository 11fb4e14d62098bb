import type { Shop } from '../shop-store.js';
import { Customer, Order, Product } from '../shop.js';
import { failureOf } from '../stores.js';

export function retry(shop: Shop): void {
  const { run, elsewhere, add, stored, stock, take } = shop;
  /** Work that conflicts on its first attempts, each time over another product. */
  const losing = (times: number) => {
    const work = async () => {
      const id = ['a', 'b', 'c'][work.attempts++];
      await take(id);
      if (work.attempts <= times) await elsewhere(() => take(id, 5));
    };
    work.attempts = 0;
    return work;
  };

  it('does not retry unless asked', async () => {
    const work = losing(1);
    await expect(run(work)).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(work.attempts).toBe(1);
  });

  it('gives each attempt a fresh unit, and runs the commit hooks of the last', async () => {
    const work = losing(1);
    const seen: string[] = [];
    await run(
      async (uow) => {
        expect(uow.changes()).toEqual([]);
        uow.afterCommit(() => seen.push('commit'));
        uow.afterRollback(() => seen.push('rollback'));
        await work();
      },
      { retry: 1 },
    );
    expect(seen).toEqual(['rollback', 'commit']);
    expect(await stock('a', 'b')).toEqual([5, 9]);
  });

  shop.itWithConnections('gives up after the extra attempts of its policy', async () => {
    const work = losing(3);
    const retry = { retries: 2, delay: 1, maxDelay: 2 };
    await expect(run(work, { retry })).rejects.toMatchObject({ code: 'CONFLICT', id: 'c' });
    expect(work.attempts).toBe(3);
  });

  it('lets all of 50 units through a hot row with one retry, by locking it first', async () => {
    await add(new Product('hot', 100));
    await Promise.all(Array.from({ length: 50 }, () => run(() => take('hot'), { retry: 1 })));
    expect(await stock('hot')).toEqual([50]);
  });

  it.each([
    ["the handler's own error", () => Promise.reject(new Error('boom'))],
    ['a constraint', () => shop.products.add(new Product('a'))],
  ])('does not retry %s', async (_, work) => {
    let attempts = 0;
    await failureOf(run(() => (attempts++, work()), { retry: 3 }));
    expect(attempts).toBe(1);
  });

  it('warns a joined scope that asks for it, and retries only the outermost', async () => {
    const work = losing(1);
    let outer = 0;
    const inner = () => run((uow) => work().then(() => uow.flush()), { retry: 5 });
    await run(() => (outer++, inner()), { retry: 1 });
    expect([outer, work.attempts]).toEqual([2, 2]);
    expect(shop.db.warnings[0]).toMatchObject({ code: 'OPTION_IGNORED' });
  });

  it('retries a conflict that the handler caught', async () => {
    const work = losing(1);
    await run((uow) => work().then(() => uow.flush().catch(() => undefined)), { retry: 1 });
    expect(await stock('a', 'b')).toEqual([5, 9]);
  });

  it('adds an object that was made outside the attempts once', async () => {
    const work = losing(1);
    const order = new Order([], new Customer('x@y'));
    await run(
      async () => {
        shop.customers.add(order.customer!);
        shop.orders.add(order);
        await work();
      },
      { retry: 1 },
    );
    expect(await stored(Order, order.id)).toMatchObject({ customer: { id: order.customer!.id } });
  });

  shop.itWithConnections('retries a serialization failure', async () => {
    const work = losing(1);
    const failures: unknown[] = [];
    await run((uow) => (uow.afterRollback((error) => failures.push(error)), work()), {
      retry: 1,
      isolation: 'repeatable-read',
    });
    expect(failures).toMatchObject([{ code: 'CONFLICT', reason: 'serialization' }]);
    expect(await stock('a', 'b')).toEqual([5, 9]);
  });
}
