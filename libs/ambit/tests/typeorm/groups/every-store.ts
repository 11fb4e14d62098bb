import {
  barrier,
  Customer,
  gate,
  Line,
  Order,
  Product,
  Shelf,
  type Shop,
} from '@ambit/testing/stores';
import type { Unit } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { GROUP, heat, pass, times, together } from './stage.js';

/** What a group does on any store. */
export function onEveryStore(shop: Shop): void {
  const { stock, stored } = shop;
  const take = async () => (await shop.take('a')).stock;
  const group = (...works: Parameters<typeof together>[1]) => together(shop.ambit, works);
  /** Takes one, and then waits for the test on its first run. */
  const stalling = () => {
    const [reached, released] = [gate(), gate()];
    const work = async () => {
      const left = await take();
      reached.open();
      await released.opened;
      return left;
    };
    return { work, reached: reached.opened, release: released.open };
  };
  beforeEach(() => heat(shop.ambit, Product, 'a'));

  it('runs each handler once, in turn, and answers nobody before the commit', async () => {
    const log: string[] = [];
    const work = (name: string) => async (uow: Unit) => {
      const product = await shop.take('a');
      log.push(`${name} ran`);
      uow.afterCommit(async () => log.push(`stored ${await stock('a')}`));
      return product;
    };
    const products = await group(work('x'), work('y'), work('z'));
    expect(log).toEqual(['x ran', 'y ran', 'z ran', 'stored 7', 'stored 7', 'stored 7']);
    expect(products).toMatchObject([
      { stock: 9, version: 2 },
      { stock: 8, version: 3 },
      { stock: 7, version: 4 },
    ]);
  });

  it('forms by itself when operations conflict, and needs one retry at most', async () => {
    const loaded = barrier(9);
    const work = async () => {
      const product = await shop.take('b');
      await loaded();
      return product.stock;
    };
    const burst = group(...times(9, () => work));
    expect((await burst).sort()).toEqual([1, 2, 3, 4, 5, 6, 7, 8, 9]);
    expect(Math.max(...burst.runs)).toBe(2);
  });

  it('fails only the handler that throws, whose edits nobody sees', async () => {
    const failing = async () => Promise.reject(new Error(`saw ${await take()}`));
    const all = group(take, failing, take);
    expect(await all).toEqual([9, 'saw 8', 8]);
    expect([all.runs, await stock('a')]).toEqual([[1, 1, 1], [8]]);
  });

  it('fails only the member that breaks a constraint, and runs again those that came after', async () => {
    await shop.add(new Customer('taken'));
    const breaking = async () => (await take(), shop.customers.add(new Customer('taken')));
    const all = group(take, breaking, take);
    expect(await all).toEqual([9, 'CONSTRAINT', 8]);
    expect([all.runs, await stock('a')]).toEqual([[1, 2, 2], [8]]);
  });

  it('keeps no error that rested on a member that failed', async () => {
    await shop.add(new Customer('taken'));
    const breaking = async () => (
      await shop.take('a', 10),
      shop.customers.add(new Customer('taken'))
    );
    const careful = async () => {
      const left = await take();
      if (left < 0) throw new Error('Sold out.');
      return left;
    };
    expect(await group(breaking, careful)).toEqual(['CONSTRAINT', 9]);
  });

  it('checks a deferred constraint for each member, though a later one would mend it', async () => {
    await shop.add(new Shelf('x', 1, 'one'), new Shelf('x', 2, 'two'));
    const label = (level: number, text: string) => async () => {
      await take();
      (await shop.shelves.get({ aisle: 'x', level })).label = text;
      return 'done';
    };
    const breaking = async () => (await label(1, 'two')(), shop.customers.add(new Customer('new')));
    const [first, second] = await group(breaking, label(1, 'three'));
    expect([first, second, await stock('a')]).toEqual(['CONSTRAINT', 'done', [9]]);
  });

  it('shows a member the children, the new aggregates and the removals of those before it', async () => {
    const order = new Order([new Line('a')]);
    await shop.add(order);
    const look = async () => {
      const [, found, added] = await Promise.all([
        take(),
        shop.orders.find(order.id),
        shop.products.find('new'),
      ]);
      return { found, seen: [found?.lines.map(({ id }) => typeof id), added?.version] };
    };
    const all = group(
      async () => void (await look()).found.lines.push(new Line('b')),
      async () => (await look(), shop.products.add(new Product('new'))),
      async () => {
        const { found, seen } = await look();
        shop.orders.remove(found);
        return seen;
      },
      async () => (await look()).seen,
    );
    expect((await all).slice(2)).toEqual([
      [['number', 'number'], 1],
      [undefined, 1],
    ]);
    expect(all.runs).toEqual([1, 1, 1, 1]);
  });

  it('runs a member again if what it read before it joined has changed', async () => {
    const [read, edited] = [gate(), gate()];
    const reader = async () => {
      const other = await shop.products.get('b');
      read.open();
      await edited.opened;
      return [other.stock, await take()];
    };
    const all = group(reader);
    await read.opened;
    await shop.run(() => Promise.all([take(), shop.take('b')]), GROUP);
    edited.open();
    expect(await all).toEqual([[9, 8]]);
  });

  it('locks a second hot root with the first, whatever the order of the loads', async () => {
    await heat(shop.ambit, Product, 'b');
    const move = (from: string, to: string) => async () => {
      await shop.take(from);
      await shop.take(to, -1);
    };
    await group(move('a', 'b'), move('b', 'a'), move('a', 'b'));
    expect(await stock('a', 'b')).toEqual([9, 11]);
  });

  it.each<[string, (uow: Unit) => unknown]>([
    ['a flush', (uow) => uow.flush()],
    ['a savepoint', () => shop.nested(() => shop.take('b', 0))],
    ['a query', () => shop.products.count(allOf())],
    ['a named lock', (uow) => uow.lock('name')],
    ['a shared lock', () => shop.products.get('b', { lock: 'share' })],
    ['a read scope', () => shop.ambit.read(() => shop.products.get('a'))],
  ])('lets a member that needs %s leave, though it swallows errors', async (_, need) => {
    const leaving = async (uow: Unit) => {
      const left = await take();
      await Promise.resolve(need(uow)).catch(() => undefined);
      return left;
    };
    const all = group(take, leaving, take);
    expect(await all).toEqual([9, 7, 8]);
    expect([all.runs.toSpliced(1, 1), await stock('a')]).toEqual([[1, 1], [7]]);
  });

  it('lets no inner unit store what the group has yet to commit', async () => {
    await shop.add(new Customer('taken'));
    const breaking = async () => (await take(), shop.customers.add(new Customer('taken')));
    const noting = async () => {
      const { stock } = await shop.products.get('a');
      await shop.elsewhere(() => shop.products.add(new Product(`saw ${stock}`)));
    };
    expect(await group(breaking, noting)).toEqual(['CONSTRAINT', undefined]);
    expect(await stored(Product, 'saw 10')).toBeDefined();
    expect(await stored(Product, 'saw 9')).toBeUndefined();
  });

  it.each([
    ['first', 0],
    ['in the middle', 1],
  ])('goes on without a slow member that is %s', async (_, position) => {
    const slow = stalling();
    const all = group(...[take, take].toSpliced(position, 0, slow.work));
    await slow.reached;
    pass(200);
    expect(await Promise.all(all.each.toSpliced(position, 1))).toEqual([9, 8]);
    slow.release();
    expect([await all.each[position], await stock('a')]).toEqual([7, [7]]);
  });

  it('aborts only its own caller: while it waits, in its turn, or after it', async () => {
    const [after, during, before] = times(3, () => new AbortController());
    const [slow, last] = [stalling(), stalling()];
    const all = group(
      take,
      [slow.work, { signal: during.signal }],
      [take, { signal: before.signal }],
      [take, { signal: after.signal }],
      last.work,
    );
    await slow.reached;
    before.abort();
    expect(await all.each[2]).toBe('TIMEOUT');
    during.abort();
    await last.reached;
    after.abort();
    expect(await all.each[3]).toBe('TIMEOUT');
    last.release();
    expect(await all).toEqual([9, 'TIMEOUT', 'TIMEOUT', 'TIMEOUT', 8]);
    expect(await stock('a')).toEqual([8]);
  });

  it('takes back a timed-out member whose changes the store already has', async () => {
    const [reached, released] = [gate(), gate()];
    const last = async () => {
      const left = await take();
      await shop.products.find('unforeseen');
      reached.open();
      await released.opened;
      return left;
    };
    const all = group([take, { timeout: 100 }], last);
    await reached.opened;
    pass(100);
    released.open();
    expect([await all, await stock('a')]).toEqual([['TIMEOUT', 9], [9]]);
  });

  it('runs nobody again without end, when member after member fails', async () => {
    await shop.add(new Customer('taken'));
    const breaking = async () => (await take(), shop.customers.add(new Customer('taken')));
    const all = group(...times(10, () => breaking), take);
    expect(await all).toEqual([...times(10, () => 'CONSTRAINT'), 9]);
    expect(Math.max(...all.runs)).toBeLessThanOrEqual(6);
  });

  it('holds at most 32 members', async () => {
    let [open, most] = [0, 0];
    const work = async (uow: Unit) => {
      const left = await take();
      most = Math.max(most, ++open);
      uow.afterCommit(() => open--);
      return left;
    };
    expect(await group(...times(40, () => work))).toEqual(times(40, (n) => 9 - n));
    expect(most).toBe(32);
  });

  shop.itWithConnections('keeps nobody waiting for a group on other roots', async () => {
    await heat(shop.ambit, Product, 'b');
    const slow = stalling();
    const all = group(
      slow.work,
      ...['b', 'c'].map((id) => async () => (await shop.take(id)).stock),
    );
    expect(await Promise.all(all.each.slice(1))).toEqual([9, 9]);
    slow.release();
    await all;
  });

  it('runs alone, with a warning, without `retry`, at another isolation, or in a joined scope', async () => {
    await shop.run(take, { group: true });
    await shop.run(take, { ...GROUP, isolation: 'serializable' });
    await shop.run(() => shop.run(take, { group: true }));
    expect(shop.db.warnings.map(({ code }) => code)).toEqual(times(3, () => 'OPTION_IGNORED'));
    await expect(shop.run(take, { group: 1 as any })).rejects.toMatchObject({
      code: 'INVALID_OPTION',
    });
    expect(await stock('a')).toEqual([7]);
  });
}
