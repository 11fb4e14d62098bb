import type { Lock } from 'ambit-uow/domain';
import type { Shop } from '../shop-store.js';
import { Line, Order, Product } from '../shop.js';
import { barrier, waitForLock } from '../stores.js';

export function locks(shop: Shop): void {
  const { run, elsewhere, add, stock, take, itWithConnections } = shop;
  const lock = (id: string, lock: Lock = 'update') => shop.products.get(id, { lock });

  it('refreshes an unedited aggregate when it is locked after a rival committed', async () => {
    await run(async () => {
      const product = await shop.products.get('a');
      await elsewhere(() => take('a', 3));
      expect(await lock('a')).toBe(product);
      expect(product).toMatchObject({ stock: 7, version: 2 });
      product.stock--;
    });
    expect(await stock('a')).toEqual([6]);
  });

  it('refuses that lock if the aggregate was already edited', async () => {
    const late = run(async () => {
      await take('a');
      await elsewhere(() => take('a', 3));
      await lock('a');
    });
    await expect(late).rejects.toMatchObject({ code: 'CONFLICT', id: 'a' });
  });

  it('keeps an edit when the lock finds no rival', async () => {
    await run(async () => {
      await take('a');
      expect((await lock('a')).stock).toBe(9);
    });
    expect(await stock('a')).toEqual([9]);
  });

  it('finds nothing when it locks what a rival has since removed', () =>
    run(async () => {
      await shop.products.get('a');
      await elsewhere(async () => shop.products.remove(await shop.products.get('a')));
      expect(await shop.products.find('a', { lock: 'update' })).toBeUndefined();
    }));

  it('lets 20 units through an update lock, with no conflict', async () => {
    await add(new Product('hot', 100));
    await Promise.all(
      Array.from({ length: 20 }, () => run(async () => (await lock('hot')).stock--)),
    );
    expect(await stock('hot')).toEqual([80]);
  });

  itWithConnections('sees the child that the writer it waited for has added', async () => {
    const order = new Order([new Line('a')]);
    await add(order);
    await using writer = shop.ambit.open();
    await writer.run(async (uow) => {
      (await shop.orders.get(order.id)).lines.push(new Line('b'));
      await uow.flush();
    });
    const waiting = run(() => shop.orders.get(order.id, { lock: 'update' }));
    await waitForLock(shop.db);
    await writer.commit();
    expect((await waiting).lines.map(({ productId }) => productId)).toEqual(['a', 'b']);
  });

  itWithConnections('fails at once for no-wait, and leaves out for skip-locked', () =>
    run(async () => {
      await lock('b');
      await expect(elsewhere(() => lock('b', 'no-wait'))).rejects.toMatchObject({ code: 'LOCKED' });
      const free = await elsewhere(() =>
        shop.products.getMany(['a', 'b', 'c'], { lock: 'skip-locked' }),
      );
      expect(free.map(({ id }) => id)).toEqual(['a', 'c']);
    }),
  );

  itWithConnections('hands each worker the next aggregate that is not locked', () => {
    const next = () =>
      shop.products.matching((each) => each.stock.gt(0), { lock: 'skip-locked', limit: 1 });
    return run(async () => {
      expect([await next(), await elsewhere(next)]).toMatchObject([[{ id: 'a' }], [{ id: 'b' }]]);
    });
  });

  itWithConnections('admits other readers to a share lock, and no writer', () =>
    run(async () => {
      await lock('a', 'share');
      await elsewhere(() => lock('a', 'share'));
      const writing = run(() => take('a'), { propagation: 'requires-new', lockTimeout: 20 });
      await expect(writing).rejects.toMatchObject({ code: 'LOCKED' });
    }),
  );

  itWithConnections('hides flushed work from others, and lets them read past its locks', () =>
    run(async (uow) => {
      await take('a');
      shop.products.add(new Product('d'));
      await uow.flush();
      expect(await stock('a', 'd')).toEqual([10, undefined]);
    }),
  );

  itWithConnections('breaks a deadlock, and retries the unit that lost', async () => {
    const bothHold = barrier(2);
    const failures: unknown[] = [];
    const cross = (first: string, second: string) =>
      run(
        async (uow) => {
          uow.afterRollback((error) => failures.push(error));
          (await lock(first)).stock--;
          await bothHold();
          (await lock(second)).stock--;
        },
        { retry: 3 },
      );
    await Promise.all([cross('a', 'b'), cross('b', 'a')]);
    expect(failures[0]).toMatchObject({ code: 'CONFLICT', reason: 'deadlock' });
    expect(await stock('a', 'b')).toEqual([8, 8]);
  });
}
