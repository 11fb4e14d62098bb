import type { Mapper } from 'ambit-uow';
import { AggregateRoot, allOf } from 'ambit-uow/domain';
import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product } from '../shop.js';

class Item {
  constructor(
    readonly id: number | undefined,
    readonly sku: string,
    public count: number,
  ) {}
}

class Closed {}

class Basket extends AggregateRoot {
  note = '';

  constructor(
    readonly id: number | undefined,
    public state: string,
    readonly items: Item[],
    public buyerId: number | null = null,
    readonly version?: number,
  ) {
    super();
  }

  close(): void {
    this.state = 'closed';
    this.record(new Closed());
  }
}

const mapper: Mapper<Basket, Order> = {
  toDomain: ({ id, status, lines, customer, version }) =>
    new Basket(
      id,
      status,
      lines.map((line) => new Item(line.id, line.productId, line.quantity)),
      customer?.id ?? null,
      version,
    ),
  toEntity: ({ id, state, items, buyerId }) => ({
    id,
    status: state,
    customer: buyerId === null ? null : { id: buyerId },
    lines: items.map((item) => ({ id: item.id, productId: item.sku, quantity: item.count })),
  }),
  fields: { state: 'status', items: 'lines', 'items.count': 'lines.quantity' },
};

export function mappers(shop: Shop): void {
  const { run, nested, elsewhere, stored } = shop;
  const baskets = () => shop.ambit.repository(Order, mapper);
  const fresh = () =>
    new Basket(undefined, 'open', [new Item(undefined, 'a', 1), new Item(undefined, 'b', 2)]);
  const counts = async (id: number) =>
    (await stored(Order, id))?.lines.map((line) => `${line.quantity}${line.productId}`);
  const undone = (work: () => unknown) =>
    expect(nested(async () => Promise.reject((await work(), new Error('undo'))))).rejects.toThrow(
      'undo',
    );
  let id: number;

  beforeEach(async () => {
    const order = new Order([new Line('a', 1), new Line('b', 2)]);
    await shop.add(order);
    ({ id } = order);
  });

  it('gives one domain object for each key, and writes nothing if it is not edited', () =>
    run(async (uow) => {
      const [one, [two], [three]] = await Promise.all([
        baskets().get(id),
        baskets().getMany([id]),
        baskets().matching(allOf()),
      ]);
      expect(two).toBe(one);
      expect(three).toBe(one);
      expect(uow.changes()).toEqual([]);
    }));

  it('writes only what differs, in children and references too', async () => {
    const customer = new Customer('x@y');
    await shop.add(customer);
    await run(async (uow) => {
      const basket = await baskets().get(id);
      basket.items[1]!.count = 5;
      expect(uow.changes().filter(({ type }) => type === 'Line')).toHaveLength(1);
      basket.items.splice(0, 1);
      basket.items.push(new Item(undefined, 'c', 3));
      basket.buyerId = customer.id;
    });
    expect(await counts(id)).toEqual(['5b', '3c']);
    expect(await stored(Order, id)).toMatchObject({ version: 2, customer: { id: customer.id } });
  });

  it('gives generated values to the objects that the caller holds, and keeps their other state', async () => {
    const basket = Object.assign(fresh(), { note: 'kept' });
    const [first] = basket.items;
    await run(async (uow) => {
      baskets().add(basket);
      await uow.flush();
      expect(await baskets().get(basket.id!)).toBe(basket);
      expect(first!.id).toEqual(expect.any(Number));
      first!.count = 9;
    });
    expect(await counts(basket.id!)).toEqual(['9a', '2b']);
    const order = await stored(Order, basket.id!);
    expect(basket).toMatchObject({ note: 'kept', version: order!.version });
    expect(order!.lines[0]!.id).toBe(first!.id);
  });

  it('loses no edit that is made while a flush is on its way', async () => {
    const basket = fresh();
    await run(async (uow) => {
      baskets().add(basket);
      const flushing = uow.flush();
      for (let turn = 0; turn < 40; turn++) await Promise.resolve(basket.items[1]!.count++);
      basket.items.shift();
      await flushing;
    });
    expect(await counts(basket.id!)).toEqual(['42b']);
  });

  it('queries in the names of the domain, with pending edits', () =>
    run(async () => {
      const [basket, added] = [await baskets().get(id), fresh()];
      baskets().add(added);
      added.items[0]!.count = basket.items[0]!.count = 7;
      basket.close();
      const found = await baskets().matching((b) => b.items.some((item) => item.count.eq(7)), {
        orderBy: { state: 'desc' },
      });
      expect(found.map((each) => [added, basket].indexOf(each))).toEqual([0, 1]);
      expect(await shop.ambit.read(() => baskets().count((b) => b.state.eq('closed')))).toBe(1);
      baskets().remove(basket);
      expect(await baskets().exists((b) => b.state.eq('closed'))).toBe(false);
      await expect(baskets().count((b) => b.note.eq(''))).rejects.toThrow("mapper's `fields`");
    }));

  it('checks the version, and retries from the objects as they were handed in', async () => {
    const added = fresh();
    let attempts = 0;
    await run(
      async (uow) => {
        baskets().add(added);
        added.items[0]!.count++;
        const basket = await baskets().get(id);
        if (attempts++ === 0)
          await elsewhere(async () => void ((await baskets().get(id)).items[0]!.count += 10));
        basket.items[0]!.count++;
        await uow.flush();
      },
      { retry: { retries: 1 } },
    );
    expect([attempts, await counts(id), await counts(added.id!)]).toEqual([
      2,
      ['12a', '2b'],
      ['2a', '2b'],
    ]);
  });

  it("brings a rival's commit into the domain object with a lock or a refresh", () =>
    run(async (uow) => {
      const basket = await baskets().get(id);
      const second = basket.items[1]!;
      await elsewhere(async () => {
        const { items } = await baskets().get(id);
        items.shift();
        items[0]!.count = 8;
        items.push(new Item(undefined, 'c', 1));
      });
      expect(await baskets().get(id, { lock: 'update' })).toBe(basket);
      expect([second.count, basket.items.map(({ sku }) => sku)]).toEqual([8, ['b', 'c']]);
      basket.close();
      await uow.refresh(basket);
      expect([basket.state, basket.pendingEvents, uow.changes()]).toEqual(['open', [], []]);
    }));

  it('rewinds domain objects and their events with a savepoint', async () => {
    const heard: unknown[] = [];
    const stop = shop.ambit.on(Closed, (_, aggregate) => void heard.push(aggregate));
    const basket = await run(async (uow) => {
      const loaded = await baskets().get(id);
      loaded.items[0]!.count = 4;
      await undone(async () => {
        loaded.close();
        loaded.items.pop();
        loaded.items[0]!.count = 6;
        await uow.flush();
      });
      expect([loaded.state, loaded.items.map(({ count }) => count)]).toEqual(['open', [4, 2]]);
      loaded.close();
      return loaded;
    }).finally(stop);
    expect(heard).toHaveLength(1);
    expect(heard[0]).toBe(basket);
    expect(await counts(id)).toEqual(['4a', '2b']);
  });

  it('takes generated keys back when the unit fails', async () => {
    const basket = fresh();
    const failing = run(async (uow) => {
      baskets().add(basket);
      await uow.flush();
      throw new Error('no');
    });
    await expect(failing).rejects.toThrow('no');
    expect([basket.id, basket.items[0]!.id]).toEqual([undefined, undefined]);
  });

  it('replaces a stored value that other domain objects may share, and a list of them', () =>
    run(async (uow) => {
      const SHARED = { left: 10 };
      const products = shop.ambit.repository(Product, {
        toDomain: ({ stock }) => ({
          level: stock === 10 ? SHARED : { left: stock },
          days: [new Date(0), new Date(stock)],
        }),
        toEntity: ({ level }: { level: { left: number }; days: Date[] }) => ({ stock: level.left }),
      });
      const product = await products.get('a');
      await elsewhere(() => shop.take('a'));
      await uow.refresh(product);
      expect([product.level.left, product.days.map(Number), SHARED.left]).toEqual([9, [0, 9], 10]);
    }));

  it('attaches a domain object that an earlier unit loaded', async () => {
    const basket = await run(async (uow) => {
      const loaded = await baskets().get(id);
      uow.detach(loaded);
      return loaded;
    });
    basket.items[0]!.count = 3;
    await run((uow) => uow.attach(basket));
    expect([await counts(id), basket.version]).toEqual([['3a', '2b'], 2]);
  });

  it('freezes domain objects in a read scope', async () => {
    const basket = await shop.ambit.read(() => baskets().get(id));
    expect(() => (basket.items[0]!.count = 3)).toThrow(TypeError);
  });

  it('tracks children whose keys the domain does not know', async () => {
    const lists = shop.ambit.repository(Order, {
      toDomain: (order) => ({ skus: order.lines.map((line) => line.productId).reverse() }),
      toEntity: ({ skus }: { skus: string[] }) => ({
        lines: skus.map((productId) => ({ productId, quantity: 1 })),
      }),
    });
    await run(async () => void (await lists.get(id)).skus.splice(1, 1, 'c'));
    expect(await counts(id)).toEqual(['2b', '1c']);
  });

  it('fails the unit if a rollback cannot reach the state of a domain object', async () => {
    class Stock {
      #left: number;
      constructor(left: number) {
        this.#left = left;
      }
      take = (count: number) => (this.#left -= count);
    }
    const stocks = shop.ambit.repository(Product, {
      toDomain: ({ stock }) => new Stock(stock),
      toEntity: (stock: Stock) => ({ stock: stock.take(0) }),
    });
    await run(async () => (await stocks.get('a')).take(1));
    const failing = run(async () => {
      const stock = await stocks.get('a');
      await undone(() => stock.take(5));
    });
    await expect(failing).rejects.toThrow('Cannot roll back');
    expect(await shop.stock('a')).toEqual([9]);
  });
}
