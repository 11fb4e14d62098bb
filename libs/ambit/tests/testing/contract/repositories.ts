import { where } from 'ambit-uow/domain';
import type { Shop } from '../shop-store.js';
import { Category, Customer, Line, Order, Product, Shelf } from '../shop.js';
import { failureOf } from '../stores.js';

export function repositories(shop: Shop): void {
  const { run, add, stored, stock, take } = shop;

  it('writes an edit with no call to save, and gives the result once committed', async () => {
    expect(await run(async () => (await take('a', 3)).stock)).toBe(7);
    expect(await stock('a', 'b')).toEqual([7, 10]);
  });

  it('writes nothing before the commit', async () => {
    await run(async () => {
      await take('a');
      shop.products.add(new Product('d'));
      shop.products.remove(await shop.products.get('b'));
      expect(await stock('a', 'b', 'd')).toEqual([10, 10, undefined]);
    });
    expect(await stock('a', 'b', 'd')).toEqual([9, undefined, 10]);
  });

  it('gives one object for an aggregate, however it is asked for', () =>
    run(async () => {
      const { products } = shop;
      const [one, two, [, three]] = await Promise.all([
        products.get('a'),
        products.find('a'),
        products.getMany(['b', 'a']),
      ]);
      expect(new Set([one, two, three, await products.get('a')]).size).toBe(1);
    }));

  it('gives each unit its own object', async () => {
    const load = () => run(() => shop.products.get('a'));
    expect(await load()).not.toBe(await load());
  });

  it('loads a plain instance, with no proxy, constructor call or hidden state', async () => {
    const product = await run(() => shop.products.get('a'));
    expect(Object.getPrototypeOf(product)).toBe(Product.prototype);
    expect(Reflect.ownKeys(product).sort()).toEqual(['details', 'id', 'name', 'stock', 'version']);
  });

  it('tells an absent aggregate by an error from get, and by undefined from find', () =>
    run(async () => {
      const { products } = shop;
      expect(await products.find('x')).toBeUndefined();
      const error = { code: 'NOT_FOUND', aggregate: 'Product', id: 'x' };
      await expect(products.get('x')).rejects.toMatchObject(error);
      await expect(products.getMany(['a', 'x'])).rejects.toMatchObject(error);
    }));

  it('gives many aggregates in the order asked for', () =>
    run(async () => {
      const ids = (list: Product[]) => list.map(({ id }) => id);
      expect(ids(await shop.products.getMany(['c', 'a', 'c']))).toEqual(['c', 'a', 'c']);
      expect(ids(await shop.products.findMany(['c', 'x', 'a']))).toEqual(['c', 'a']);
      expect(await shop.products.getMany([])).toEqual([]);
    }));

  it.each([
    [Product, undefined],
    [Product, null],
    [Product, { id: 'a' }],
    [Product, 'a\0'],
    [Customer, 'one'],
    [Customer, 1.5],
    [Customer, NaN],
    [Customer, 2 ** 40],
    [Category, 'not-a-uuid'],
    [Shelf, { aisle: 'A' }],
    [Shelf, 'A'],
  ])('refuses for %p the id %p, and the unit lives on', async (type, id: any) => {
    await run(async () => {
      const error = await failureOf(shop.ambit.repository<object>(type).find(id));
      expect(error.code).toBe('INVALID_ID');
      await take('a');
    });
    expect(await stock('a')).toEqual([9]);
  });

  it('takes two spellings of a key for one aggregate', async () => {
    const [customer, category] = [new Customer('x@y'), new Category('tea')];
    await add(customer, category);
    await run(async () => {
      const { customers, categories } = shop;
      expect(await customers.get(String(customer.id))).toBe(await customers.get(customer.id));
      expect(await categories.get(category.id.toUpperCase())).toBe(
        await categories.get(category.id),
      );
    });
  });

  it('takes an object for a composite key', async () => {
    await add(new Shelf('A', 1, 'low'), new Shelf('A', 2, 'high'), new Shelf('B', 1, 'other'));
    await run(async () => {
      (await shop.shelves.get({ aisle: 'A', level: 2 })).label = 'top';
      shop.shelves.remove(await shop.shelves.get({ level: 1, aisle: 'A' }));
    });
    expect(await stored(Shelf, { aisle: 'A', level: 2 })).toMatchObject({ label: 'top' });
    expect(await stored(Shelf, { aisle: 'A', level: 1 })).toBeUndefined();
    expect(await stored(Shelf, { aisle: 'B', level: 1 })).toMatchObject({ label: 'other' });
  });

  it('finds what the unit added, and not what it removed', () =>
    run(async (uow) => {
      const added = new Product('d');
      shop.products.add(added);
      shop.products.remove(await shop.products.get('a'));
      expect(await shop.products.findMany(['a', 'd'])).toEqual([added]);
      await uow.flush();
      expect(await shop.products.find('a')).toBeUndefined();
      expect(await shop.products.find('d')).toBe(added);
    }));

  it('writes nothing for an aggregate that is added and removed, or removed and added', async () => {
    await run(async (uow) => {
      const [fresh, old] = [new Product('d'), await shop.products.get('a')];
      shop.products.add(fresh);
      shop.products.remove(fresh);
      shop.products.remove(old);
      shop.products.add(old);
      expect(uow.changes()).toEqual([]);
    });
    expect(await stock('a', 'd')).toEqual([10, undefined]);
  });

  it('replaces a removed aggregate by a new one with its key', async () => {
    await run(async () => {
      shop.products.remove(await shop.products.get('a'));
      shop.products.add(new Product('a', 99));
      expect((await shop.products.get('a')).stock).toBe(99);
    });
    expect(await stock('a')).toEqual([99]);
  });

  it('does not bring a removed aggregate back when its replacement is removed too', async () => {
    await run(async () => {
      const replacement = new Product('a', 99);
      shop.products.remove(await shop.products.get('a'));
      shop.products.add(replacement);
      shop.products.remove(replacement);
      expect(await shop.products.find('a')).toBeUndefined();
    });
    expect(await stock('a')).toEqual([undefined]);
  });

  it('refuses a second object with the key of a tracked one', async () => {
    const adding = run(async () => {
      await shop.products.get('a');
      shop.products.add(new Product('a'));
    });
    await expect(adding).rejects.toMatchObject({ code: 'ALREADY_TRACKED' });
  });

  it('gives new objects their generated keys, defaults and versions', async () => {
    const customer = new Customer('x@y');
    const order = new Order([new Line('a'), new Line('b')], customer);
    await add(order, customer);
    expect(customer).toMatchObject({ id: expect.any(Number), tier: 'basic' });
    expect(order).toMatchObject({ id: expect.any(Number), version: 1 });
    expect(await stored(Order, order.id)).toMatchObject({
      customer: { id: customer.id },
      lines: order.lines.map(({ id, productId }) => ({ id, productId })),
    });
  });

  it('gives each object its own key, when only some of a batch have one', async () => {
    const customers = ['a', 'b', 'c', 'd'].map((email) => new Customer(email));
    customers[0].id = 900_002;
    customers[2].id = 900_001;
    await add(...customers);
    for (const { id, email } of customers) expect((await stored(Customer, id))?.email).toBe(email);
  });

  it('reserves keys that no other aggregate gets', async () => {
    const [reserved, generated] = [new Customer('reserved'), new Customer('generated')];
    await run(async () => {
      reserved.id = (await shop.customers.nextId()) as number;
      await add(generated);
      shop.customers.add(reserved);
      expect(await shop.categories.nextId()).toMatch(/^[0-9a-f-]{36}$/);
    });
    expect(generated.id).toBeGreaterThan(reserved.id);
    expect((await stored(Customer, reserved.id))?.email).toBe('reserved');
  });

  it('has no next id for a key that the application assigns', async () => {
    await expect(run(() => shop.products.nextId())).rejects.toMatchObject({ code: 'INVALID_ID' });
    await expect(run(() => shop.shelves.nextId())).rejects.toMatchObject({ code: 'INVALID_ID' });
  });

  it('matches and counts, with the changes of the unit', () =>
    run(async () => {
      const { products } = shop;
      const low = where<Product>((product) => product.stock.lt(10));
      expect(await products.exists(low)).toBe(false);
      const [taken, added] = [await take('b', 9), new Product('d', 2)];
      products.add(added);
      products.remove(await products.get('c'));
      expect(await products.matching(low, { orderBy: { stock: 'desc' } })).toEqual([added, taken]);
      expect([await products.count(), await products.count(low)]).toEqual([3, 2]);
    }));

  it('does not take a new aggregate for a stored one, if it is removed during a query', () =>
    run(async () => {
      const added = new Product('d', 2);
      shop.products.add(added);
      const found = shop.products.matching(where<Product>((product) => product.stock.lt(10)));
      await new Promise(setImmediate);
      shop.products.remove(added);
      await found;
      expect(await shop.products.find('d')).toBeUndefined();
    }));

  it('has no repository for a child or for an unmapped class', () => {
    expect(() => shop.ambit.repository(Line)).toThrow(/Order owns it/);
    expect(() => shop.ambit.repository(class Stray {})).toThrow(/Stray is not mapped/);
  });

  it('refuses to add an object of another class, or to remove one that it does not track', async () => {
    const plain = run(() => shop.products.add({ ...new Product('d') }));
    await expect(plain).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
    const stranger = run(() => shop.products.remove(new Product('a')));
    await expect(stranger).rejects.toMatchObject({ code: 'NOT_TRACKED' });
  });
}
