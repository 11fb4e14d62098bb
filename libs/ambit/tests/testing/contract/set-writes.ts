import type { Unit } from 'ambit-uow';
import { allOf, type Fields } from 'ambit-uow/domain';
import type { Shop } from '../shop-store.js';
import { Category, Customer, Line, Order, Product, Shelf } from '../shop.js';
import { waitForLock } from '../stores.js';

const is = (id: string) => (product: Fields<Product>) => product.id.eq(id);
const restock = (uow: Unit, id: string, amount = 5) =>
  uow.updateWhere(Product, is(id), (product) => ({ stock: product.stock.plus(amount) }));

export function setWrites(shop: Shop): void {
  const { run, nested, elsewhere, add, stored, stock, take, itWithConnections } = shop;
  const writers: [string, (uow: Unit) => Promise<number>][] = [
    ['updateWhere', (uow) => restock(uow, 'a')],
    ['removeWhere', (uow) => uow.removeWhere(Product, is('a'))],
    ['upsert', (uow) => uow.upsert([new Product('a', 15)])],
  ];

  describe.each(writers)('%s', (name, write) => {
    const after = name === 'removeWhere' ? undefined : 15;
    const seen = async () => (await shop.products.find('a'))?.stock;

    it('makes a rival that read the row earlier conflict', async () => {
      const late = run(async () => {
        (await shop.products.get('a')).name = 'renamed';
        await elsewhere(write);
      });
      await expect(late).rejects.toMatchObject({ code: 'CONFLICT', reason: 'version' });
      expect(await stock('a', 'b')).toEqual([after, 10]);
    });

    it('is undone by a savepoint, in the rows and in the objects', async () => {
      await run(async () => {
        const product = await shop.products.get('a');
        const undone = nested(async (uow) => {
          expect([await write(uow), await seen()]).toEqual([1, after]);
          throw new Error('undo');
        });
        await expect(undone).rejects.toThrow('undo');
        expect(await shop.products.get('a')).toBe(product);
        expect(product).toMatchObject({ stock: 10, version: 1 });
        product.stock--;
      });
      expect(await stored(Product, 'a')).toMatchObject({ stock: 9, version: 2 });
    });

    it('is done once by a unit that is retried', async () => {
      let attempts = 0;
      await run(
        async (uow) => {
          const product = await shop.products.get('b');
          if (++attempts === 1) await elsewhere(() => take('b'));
          await write(uow);
          product.stock--;
        },
        { retry: 3 },
      );
      expect(await stock('a', 'b')).toEqual([after, 8]);
    });

    it('shows its result on an object that a rival had changed', async () => {
      await run(async (uow) => {
        await shop.products.get('a');
        await elsewhere(async () => ((await shop.products.get('a')).name = 'renamed'));
        await write(uow);
        expect(await seen()).toBe(after);
      });
      expect(await stock('a')).toEqual([after]);
    });

    it('fails an optimistic lock that a rival had broken', async () => {
      const late = run(async (uow) => {
        await shop.products.get('a', { lock: 'optimistic' });
        await elsewhere(() => take('a'));
        await write(uow);
      });
      await expect(late).rejects.toMatchObject({ code: 'CONFLICT' });
      await run(async (uow) => {
        await shop.products.get('a', { lock: 'optimistic' });
        await write(uow);
      });
    });

    it('is refused in a read scope', async () => {
      await expect(shop.ambit.read(write)).rejects.toMatchObject({ code: 'READ_ONLY' });
    });
  });

  it('updates what meets the criteria, and gives the count', async () => {
    const counts = await run(async (uow) => [
      await uow.updateWhere(Product, (each) => each.id.ne('b'), { stock: 0, name: undefined }),
      await uow.updateWhere(Product, is('absent'), { stock: 1 }),
      await uow.updateWhere(Product, is('b'), { details: { colours: ["it's red"] } }),
    ]);
    expect(counts).toEqual([2, 0, 1]);
    expect([await stored(Product, 'a'), await stored(Product, 'b')]).toMatchObject([
      { name: 'a', stock: 0, version: 2 },
      { stock: 10, details: { colours: ["it's red"] } },
    ]);
  });

  it('flushes first, and lets tracked objects be edited further', async () => {
    await run(async (uow) => {
      const [edited, read] = [await take('a', 7), await shop.products.get('b')];
      const added = new Product('d', 1);
      shop.products.add(added);
      await uow.updateWhere(
        Product,
        (each) => each.stock.lt(5).or(is('b')),
        (each) => ({ stock: each.stock.times(2).minus(1) }),
      );
      expect([edited, read, added]).toMatchObject([
        { stock: 5, version: 3 },
        { stock: 19, version: 2 },
        { stock: 1, version: 2 },
      ]);
      expect(uow.changes()).toEqual([]);
      edited.stock++;
      read.stock++;
    });
    expect(await stock('a', 'b', 'c', 'd')).toEqual([6, 20, 10, 1]);
  });

  it('loses no increment among 20 units, with no retry', async () => {
    const seen = await Promise.all(
      Array.from({ length: 20 }, () =>
        run(async (uow) => {
          const product = await shop.products.get('a');
          await restock(uow, 'a', 1);
          return product.stock;
        }),
      ),
    );
    expect(seen.sort()).toEqual(Array.from({ length: 20 }, (_, n) => n + 11));
  });

  it('never lets a later edit rest on what was read before a rival committed', async () => {
    const late = run(async (uow) => {
      const product = await shop.products.get('a');
      const left = product.stock - 1;
      await elsewhere(() => take('a', 3));
      await uow.updateWhere(Product, is('a'), { name: 'renamed' });
      product.stock = left;
    });
    await expect(late).rejects.toMatchObject({ code: 'CONFLICT', reason: 'version' });
    expect(await stock('a')).toEqual([7]);
  });

  it('runs calls of one unit in the order in which they were made', async () => {
    const counts = await run((uow) =>
      Promise.all([
        uow.upsert(new Product('d', 1)),
        restock(uow, 'd'),
        uow.removeWhere(Product, (each) => each.stock.gt(6)),
      ]),
    );
    expect([counts, await stock('a', 'd')]).toEqual([
      [1, 1, 3],
      [undefined, 6],
    ]);
  });

  itWithConnections('tests the criteria again on a row that it waited for', async () => {
    await using writer = shop.ambit.open();
    await writer.run((uow) => restock(uow, 'a', -10));
    const waiting = run((uow) =>
      uow.updateWhere(
        Product,
        (each) => each.stock.gt(0),
        (each) => ({ stock: each.stock.minus(1) }),
      ),
    );
    await waitForLock(shop.db);
    await writer.commit();
    expect([await waiting, await stock('a', 'b')]).toEqual([2, [0, 9]]);
  });

  it('follows relations in its criteria, and points a reference elsewhere', async () => {
    const ann = new Customer('ann');
    const [hers, other] = [new Order([new Line('a')], ann), new Order([new Line('b')], ann)];
    await add(ann, hers, other);
    await run(async (uow) => {
      const [order, bob] = [await shop.orders.get(hers.id), new Customer('bob')];
      shop.customers.add(bob);
      await uow.updateWhere(
        Order,
        (each) => each.customer.email.eq('ann').and(each.lines.some((l) => l.productId.eq('a'))),
        { customer: bob },
      );
      expect(order.customer?.id).toBe(bob.id);
      await uow.updateWhere(Order, (each) => each.customer.email.eq('ann'), { customer: null });
    });
    expect((await stored(Order, other.id))?.customer).toBeNull();
  });

  it('makes a rival conflict on a class with no version column', async () => {
    const ann = new Customer('ann');
    await add(ann);
    const late = run(async () => {
      (await shop.customers.get(ann.id)).email = 'anne';
      await elsewhere((uow) => uow.updateWhere(Customer, allOf(), { tier: 'gold' }));
    });
    await expect(late).rejects.toMatchObject({ code: 'CONFLICT' });
  });

  it.each<[any, any, RegExp]>([
    [Product, { id: 'z' }, /Product\.id, which is its key/],
    [Shelf, { level: 1 }, /Shelf\.level, which is its key/],
    [Product, { version: 7 }, /Product\.version, which is its version/],
    [Product, { colour: 'red' }, /no mapped field "colour"/],
    [Product, { name: undefined }, /assign nothing/],
    [Product, null, /must be an object/],
    [Order, { lines: [] }, /lines is stored in others/],
    [Order, { customer: new Customer('new') }, /Add a new one to its repository/],
    [Product, (row: any) => ({ stock: row.stock + 1 }), /only the database has/],
    [Product, (row: any) => ({ details: { colours: [row.name] } }), /only the database has/],
    [Product, (row: any) => ({ stock: row.details ? 1 : 0 }), /read details of the row/],
    [Product, (row: any) => ({ stock: row.stock.times(1.5) }), /not a whole number/],
    [Product, (row: any) => ({ stock: row.stock.plus('1; drop') }), /not a whole number/],
    [Product, (row: any) => ({ name: row.name.plus(1) }), /needs a column of numbers/],
    [Product, (row: any) => ({ stock: row.name }), /of type int4, from name/],
    [Line, { quantity: 1 }, /not an aggregate root/],
  ])('refuses changes by name, and the unit goes on (%#)', async (type, changes, message) => {
    await run(async (uow) => {
      await take('a');
      await expect(uow.updateWhere(type, allOf(), changes)).rejects.toThrow(message);
    });
    expect(await stock('a', 'b')).toEqual([9, 10]);
  });

  it.each<[string, (uow: Unit) => Promise<unknown>]>([
    ['INVALID_QUERY', (uow) => uow.removeWhere(Product, undefined as never)],
    ['INVALID_QUERY', (uow) => uow.removeWhere(Product, (p) => p.id.eq('b') && p.stock.gt(0))],
    ['INVALID_VALUE', (uow) => restock(uow, 'a', 2 ** 31 - 1)],
    ['INVALID_VALUE', (uow) => uow.updateWhere(Product, allOf(), { name: 'x'.repeat(21) })],
    ['INVALID_VALUE', (uow) => uow.upsert([new Product('a', 1, 'x'.repeat(21))])],
    ['CONSTRAINT', (uow) => uow.updateWhere(Product, allOf(), { stock: null as never })],
    ['CONSTRAINT', (uow) => uow.upsert([new Product('a', null as never)])],
  ])('fails with %s, and changes nothing (%#)', async (code, write) => {
    await expect(run(write)).rejects.toMatchObject({ code });
    expect(await stored(Product, 'a')).toMatchObject({ stock: 10, version: 1 });
  });

  it('soft-deletes once, and stops tracking what it removed', async () => {
    const [first, second] = [new Order([new Line('a')]), new Order()];
    await add(first, second);
    await run(async (uow) => {
      const order = await shop.orders.get(first.id);
      expect(await uow.removeWhere(Order, (each) => each.lines.some())).toBe(1);
      expect(order).toMatchObject({ deletedAt: expect.any(Date), version: 2 });
      order.status = 'edited';
      expect([uow.changes(), await shop.orders.find(first.id)]).toEqual([[], undefined]);
      expect(await uow.updateWhere(Order, allOf(), { status: 'late' })).toBe(1);
    });
    await run((uow) =>
      uow.withoutFilters(['softDelete'], async () => {
        expect(await uow.removeWhere(Order, (each) => each.id.eq(first.id))).toBe(0);
        await uow.updateWhere(Order, allOf(), { deletedAt: null });
      }),
    );
    expect(await stored(Order, first.id)).toMatchObject({ status: 'open', lines: [{}] });
  });

  it("shows a removal in other tracked aggregates' links, and obeys foreign keys", async () => {
    const ann = new Customer('ann');
    const order = Object.assign(new Order([], ann), { gifts: [{ id: 'a' }, { id: 'b' }] });
    await add(ann, order);
    await run(async (uow) => {
      const { gifts } = await shop.orders.get(order.id);
      await uow.removeWhere(Product, is('a'));
      expect(gifts.map(({ id }) => id)).toEqual(['b']);
    });
    await expect(run((uow) => uow.removeWhere(Customer, allOf()))).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'orders_customer',
    });
  });

  it('upserts by key, ignores the version that an object has, and tracks nothing new', async () => {
    const given = [new Product('d', 4), Object.assign(new Product('a', 1), { version: 50 })];
    await run(async (uow) => {
      const tracked = await shop.products.get('a');
      expect([await uow.upsert(given), await uow.upsert([])]).toEqual([2, 0]);
      expect(tracked).toMatchObject({ stock: 1, version: 2 });
      given[0].stock = 99;
      tracked.stock++;
    });
    expect([await stored(Product, 'a'), await stored(Product, 'd')]).toMatchObject([
      { stock: 2, version: 3 },
      { stock: 4, version: 1 },
    ]);
  });

  it('upserts by unique fields, keeps what is undefined, and gives the keys', async () => {
    const customer = (email: string, tier?: string) => Object.assign(new Customer(email), { tier });
    const [ann, bob] = [customer('ann', 'gold'), customer('bob', 'gold')];
    await add(ann, bob);
    const given = [
      customer('dee', 'gold'),
      customer('cy'),
      customer('bob', 'silver'),
      customer('ann'),
    ];
    given[2].id = 999_999;
    await run((uow) => uow.upsert(given, { on: ['email'] }));
    expect([given[3].id, given[2].id]).toEqual([ann.id, bob.id]);
    expect(await Promise.all(given.map(({ id }) => stored(Customer, id)))).toMatchObject([
      { email: 'dee', tier: 'gold' },
      { email: 'cy', tier: 'basic' },
      { email: 'bob', tier: 'silver' },
      { email: 'ann', tier: 'gold' },
    ]);
  });

  it('takes generated keys back when its unit rolls back', async () => {
    const [tea, jam] = [new Category('tea'), new Category('jam')];
    const failed = run(async (uow) => {
      await uow.upsert([tea, jam]);
      expect((await shop.categories.get(jam.id)).name).toBe('jam');
      throw new Error('undo');
    });
    await expect(failed).rejects.toThrow('undo');
    expect([tea.id, jam.id]).toEqual([undefined, undefined]);
  });

  it('upserts by a composite key', async () => {
    await add(new Shelf('x', 1, 'old'), new Shelf('y', 1, 'kept'));
    await run((uow) => uow.upsert([new Shelf('x', 2, 'added'), new Shelf('x', 1, 'new')]));
    const all = await run(() => shop.shelves.matching(allOf()));
    expect(all.map(({ label }) => label)).toEqual(['new', 'added', 'kept']);
  });

  it('upserts the row of an aggregate, and leaves its children', async () => {
    const order = new Order([new Line('a')]);
    await add(order);
    await run((uow) => uow.upsert(Object.assign(new Order(), { id: order.id, status: 'paid' })));
    expect(await stored(Order, order.id)).toMatchObject({ status: 'paid', lines: [{}] });
  });

  it('upserts over a soft-deleted row only with that filter off', async () => {
    const order = new Order();
    await add(order);
    await run((uow) => uow.removeWhere(Order, allOf()));
    const again = Object.assign(new Order(), { id: order.id, deletedAt: null });
    await expect(run((uow) => uow.upsert(again))).rejects.toMatchObject({
      code: 'FILTERED',
      message: expect.stringContaining(`the Order with id "${order.id}": the filter softDelete`),
    });
    await run((uow) => uow.withoutFilters(['softDelete'], () => uow.upsert(again)));
    expect(await stored(Order, order.id)).toMatchObject({ version: 3 });
  });

  it('lets 20 units upsert the same new rows, in any order, with no retry', async () => {
    const list = (n: number) => (n % 2 ? ['x', 'y'] : ['y', 'x']).map((id) => new Product(id, n));
    await Promise.all(Array.from({ length: 20 }, (_, n) => run((uow) => uow.upsert(list(n)))));
    expect([await stored(Product, 'x'), await stored(Product, 'y')]).toMatchObject([
      { version: 20 },
      { version: 20 },
    ]);
  });

  it.each<[any, any, RegExp]>([
    [[new Product('d'), new Product('e'), new Product('d')], {}, /Product with id "d" twice/],
    [[new Customer('x'), new Customer('x')], { on: ['email'] }, /email "x" twice/],
    [[new Customer(null as never)], { on: ['email'] }, /by its email, and was given one/],
    [[new Product('d'), new Customer('x')], {}, /a Product and a Customer/],
    [[{ id: 'd' }], {}, /Object is not mapped/],
    [[new Order([new Line('a')])], {}, /its lines holds would be lost/],
    [[new Order([], new Customer('x'))], {}, /holds a Customer with no key/],
    [[new Product('d')], { on: ['colour'] }, /mapped properties of Product/],
    [[new Product('d')], { on: [] }, /mapped properties of Product/],
    [[new Product('d')], { by: ['id'] }, /no option `by`/],
    [[new Product('d')], { on: ['name'] }, /a unique constraint of Product/],
    [[new Shelf('x', 1, 'l')], { on: ['label'] }, /not deferrable/],
  ])('refuses an upsert by name (%#)', async (objects, options, message) => {
    await expect(run((uow) => uow.upsert(objects, options))).rejects.toThrow(message);
  });
}
