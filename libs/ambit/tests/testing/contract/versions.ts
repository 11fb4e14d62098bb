import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product } from '../shop.js';
import { barrier } from '../stores.js';

export function versions(shop: Shop): void {
  const { run, elsewhere, add, stored, stock, take } = shop;
  const conflict = { code: 'CONFLICT', reason: 'version' };
  const remove = async (id: string) => shop.products.remove(await shop.products.get(id));

  it('names the aggregate that a rival changed first, and writes none of three', async () => {
    const slow = run(async () => {
      for (const id of ['a', 'b', 'c']) await take(id);
      await elsewhere(() => take('b', 5));
    });
    await expect(slow).rejects.toMatchObject({ ...conflict, aggregate: 'Product', id: 'b' });
    expect(await stock('a', 'b', 'c')).toEqual([10, 5, 10]);
  });

  it.each([
    ['an edit of what a rival removed', take, remove, undefined],
    ['a removal of what a rival edited', remove, take, 9],
    ['a removal of what a rival removed', remove, remove, undefined],
  ])('refuses %s', async (_, mine, theirs, left) => {
    const slow = run(async () => {
      await mine('a');
      await elsewhere<unknown>(() => theirs('a'));
    });
    await expect(slow).rejects.toMatchObject(conflict);
    expect(await stock('a')).toEqual([left]);
  });

  it('refuses an edit of what a rival replaced by a new aggregate with its key', async () => {
    const slow = run(async () => {
      await take('a');
      await elsewhere(() => remove('a').then(() => shop.products.add(new Product('a', 99))));
    });
    await expect(slow).rejects.toMatchObject(conflict);
    expect(await stock('a')).toEqual([99]);
  });

  it('checks an aggregate that has no version column', async () => {
    const customer = new Customer('x@y');
    await add(customer);
    const slow = run(async () => {
      (await shop.customers.get(customer.id)).email = 'mine';
      await elsewhere(async () => ((await shop.customers.get(customer.id)).tier = 'gold'));
    });
    await expect(slow).rejects.toMatchObject({ ...conflict, aggregate: 'Customer' });
    expect(await stored(Customer, customer.id)).toMatchObject({ email: 'x@y', tier: 'gold' });
  });

  it('does not conflict with its own earlier flushes', async () => {
    const customer = new Customer('x@y');
    await run(async (uow) => {
      shop.customers.add(customer);
      for (const tier of ['silver', 'gold']) {
        await uow.flush();
        customer.tier = tier;
        await take('a');
      }
    });
    expect((await stored(Customer, customer.id))?.tier).toBe('gold');
    expect(await stock('a')).toEqual([8]);
  });

  it('lets one of two units add a line to the same order', async () => {
    const order = new Order([new Line('a')]);
    await add(order);
    const loaded = barrier(2);
    const addLine = (productId: string) =>
      run(async () => {
        (await shop.orders.get(order.id)).lines.push(new Line(productId));
        await loaded();
      }).then(
        () => 'committed',
        ({ code }) => code,
      );
    expect((await Promise.all(['b', 'c'].map(addLine))).sort()).toEqual(['CONFLICT', 'committed']);
    expect((await stored(Order, order.id))?.lines).toHaveLength(2);
  });

  it('loses no update when 50 units race', async () => {
    await add(new Product('hot', 100));
    const outcomes = await Promise.allSettled(
      Array.from({ length: 50 }, () => run(() => take('hot'))),
    );
    const failures = outcomes.flatMap((each) => (each.status === 'rejected' ? [each.reason] : []));
    expect(new Set(failures.map(({ code }) => code))).toEqual(new Set(['CONFLICT']));
    expect(await stock('hot')).toEqual([50 + failures.length]);
  });

  it('does not check an aggregate that was only read', async () => {
    await run(async () => {
      await shop.products.get('a');
      await take('b');
      await elsewhere(() => take('a'));
    });
    expect(await stock('a', 'b')).toEqual([9, 9]);
  });

  it('checks one that was read with an optimistic lock, and leaves its version', async () => {
    const rely = (meanwhile: () => unknown) =>
      run(async () => {
        await shop.products.get('a', { lock: 'optimistic' });
        await take('b');
        await meanwhile();
      });
    await rely(() => undefined);
    expect((await stored(Product, 'a'))?.version).toBe(1);
    await expect(rely(() => elsewhere(() => take('a')))).rejects.toMatchObject({
      ...conflict,
      id: 'a',
    });
    expect(await stock('b')).toEqual([9]);
  });

  it('accepts an edit at the version that the caller saw, and refuses a stale one', async () => {
    let attempts = 0;
    const rename = (name: string, expectedVersion: number | string) =>
      run(
        async () => {
          attempts++;
          (await shop.products.get('a', { expectedVersion })).name = name;
        },
        { retry: 3 },
      );
    await rename('first', '1');
    const stale = { code: 'CONFLICT', reason: 'expected-version' };
    await expect(rename('second', 1)).rejects.toMatchObject(stale);
    expect([attempts, (await stored(Product, 'a'))?.name]).toEqual([2, 'first']);
  });

  it('refuses an expected version where there is no version column', async () => {
    const customer = new Customer('x@y');
    await add(customer);
    const loading = run(() => shop.customers.get(customer.id, { expectedVersion: 1 }));
    await expect(loading).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
}
