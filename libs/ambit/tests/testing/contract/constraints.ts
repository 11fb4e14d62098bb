import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product, Shelf } from '../shop.js';
import { barrier, failureOf } from '../stores.js';

export function constraints(shop: Shop): void {
  const { run, add, stored, stock, take } = shop;

  it('names the constraint, table and columns of a duplicate, and writes nothing', async () => {
    await add(new Customer('x@y'));
    const adding = run(async () => {
      await take('a');
      shop.customers.add(new Customer('x@y'));
    });
    await expect(adding).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'customers_email',
      table: 'customers',
      columns: ['email'],
      sqlState: '23505',
    });
    expect(await stock('a')).toEqual([10]);
  });

  it('never overwrites a stored aggregate by adding one with its key', async () => {
    const error = { code: 'CONSTRAINT', table: 'products', columns: ['id'] };
    await expect(add(new Product('a', 99))).rejects.toMatchObject(error);
    expect(await stock('a')).toEqual([10]);
  });

  it('refuses a missing value for a required column', async () => {
    const error = { code: 'CONSTRAINT', table: 'products', columns: ['name'], sqlState: '23502' };
    await expect(add(new Product('d', 1, null as any))).rejects.toMatchObject(error);
  });

  it('refuses a reference to a row that is not there', async () => {
    const ghost = Object.assign(new Customer('ghost'), { id: 987_654 });
    await expect(add(new Order([], ghost))).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'orders_customer',
      table: 'orders',
      columns: ['customer_id'],
      sqlState: '23503',
    });
  });

  it('refuses to remove an aggregate that another refers to', async () => {
    const customer = new Customer('x@y');
    await add(customer, new Order([], customer));
    const removing = run(async () => shop.customers.remove(await shop.customers.get(customer.id)));
    await expect(removing).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'orders_customer',
    });
  });

  it('drops the links to a removed aggregate, as their foreign key says', async () => {
    const order = Object.assign(new Order(), { gifts: [new Product('a'), new Product('b')] });
    await add(order);
    await run(async () => shop.products.remove(await shop.products.get('a')));
    expect((await stored(Order, order.id))?.gifts).toEqual([{ id: 'b' }]);
  });

  it('frees a unique value before it is used again', async () => {
    const order = new Order([new Line('a', 1)]);
    await add(order);
    await run(async () => ((await shop.orders.get(order.id)).lines = [new Line('a', 2)]));
    expect((await stored(Order, order.id))?.lines).toMatchObject([{ quantity: 2 }]);
  });

  it('passes unique values along a chain of rows', async () => {
    const chain = ['1', '2', '3'].map((email) => new Customer(email));
    await add(...chain);
    await run(async () => {
      shop.customers.add(new Customer('1'));
      for (const each of await shop.customers.getMany(chain.map(({ id }) => id))) {
        each.email = String(Number(each.email) + 1);
      }
    });
    expect((await stored(Customer, chain[0].id))?.email).toBe('2');
  });

  it('swaps two values under a deferrable constraint', async () => {
    const [low, high] = [new Shelf('A', 1, 'x'), new Shelf('A', 2, 'y')];
    await add(low, high);
    await run(async () => {
      const [one, other] = await shop.shelves.getMany([low, high]);
      [one.label, other.label] = [other.label, one.label];
    });
    expect((await stored(Shelf, low))?.label).toBe('y');
  });

  it('says that a swap needs a deferrable constraint, and writes nothing', async () => {
    const pair = [new Customer('x'), new Customer('y')];
    await add(...pair);
    const ids = pair.map(({ id }) => id);
    const swapping = run(async () => {
      const [one, other] = await shop.customers.getMany(ids);
      [one.email, other.email] = [other.email, one.email];
    });
    await expect(swapping).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'customers_email',
      message: expect.stringMatching(/deferrable/i),
    });
    expect((await stored(Customer, ids[0]))?.email).toBe('x');
  });

  it('fails at the commit for a deferred constraint, and runs no after-commit hook', async () => {
    const seen: string[] = [];
    const adding = run(async (uow) => {
      shop.shelves.add(new Shelf('A', 1, 'same'));
      shop.shelves.add(new Shelf('A', 2, 'same'));
      uow.afterCommit(() => seen.push('commit'));
      uow.afterRollback(() => seen.push('rollback'));
      await uow.flush();
      seen.push('flushed');
    });
    await expect(adding).rejects.toMatchObject({ code: 'CONSTRAINT', constraint: 'shelves_label' });
    expect(seen).toEqual(['flushed', 'rollback']);
    expect(await stored(Shelf, { aisle: 'A', level: 1 })).toBeUndefined();
  });

  it.each([
    ['text that is too long', { name: 'x'.repeat(21) }],
    ['text with a NUL', { name: 'a\0b' }],
    ['half of a surrogate pair', { name: 'a\ud83d' }],
    ['an object for text', { name: {} }],
    ['a fraction for an integer', { stock: 1.5 }],
    ['NaN for an integer', { stock: NaN }],
    ['an integer out of range', { stock: 2 ** 31 }],
    ['JSON that cannot be written', { details: { colours: [1n] } }],
  ])('refuses %s, and writes nothing', async (_, edit) => {
    const editing = run(async () => {
      await take('a');
      Object.assign(await shop.products.get('b'), edit);
    });
    await expect(editing).rejects.toMatchObject({ code: 'INVALID_VALUE' });
    expect(await stock('a')).toEqual([10]);
  });

  it('takes generated keys back when the unit fails, so that the objects can be added again', async () => {
    const order = new Order([new Line('a'), new Line('a')]);
    await failureOf(add(order));
    expect([order.id, order.version, order.lines[0].id]).toEqual([undefined, undefined, undefined]);
    order.lines.pop();
    await add(order);
    expect((await stored(Order, order.id))?.lines).toHaveLength(1);
  });

  shop.itWithConnections('lets one of two racing units have a unique value', async () => {
    const together = barrier(2);
    const register = () =>
      run(async () => {
        shop.customers.add(new Customer('x@y'));
        await together();
      }).then(
        () => 'committed',
        ({ code }) => code,
      );
    expect((await Promise.all([register(), register()])).sort()).toEqual([
      'CONSTRAINT',
      'committed',
    ]);
  });
}
