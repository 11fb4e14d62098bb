import { Customer, entities, gate, Product, waitForLock, type Shop } from '@ambit/testing/stores';
import { createAmbit, type Ambit, type Unit } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { memory, sandbox } from 'ambit-uow/testing';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { GROUP, heat, pass, times, together } from './stage.js';

/** What needs several connections, or a network that fails. */
export function onServer(shop: Shop): void {
  const { stock } = shop;
  const take = async () => (await shop.take('a')).stock;
  const group = (...works: Parameters<typeof together>[1]) => together(shop.ambit, works);
  const another = (options = {}) =>
    createAmbit({ databases: { main: postgres({ url: shop.db.url, entities }) }, ...options });
  const tripsOf = async (work: () => Promise<unknown>) => {
    shop.db.proxy.reset();
    await work();
    return shop.db.proxy.roundTrips;
  };
  /** Holds the lock of a product until the function that it gives is called. */
  const lock = async (id: string) => {
    const [locked, released] = [gate(), gate()];
    const holder = shop.run(async () => {
      await shop.products.get(id, { lock: 'update' });
      locked.open();
      await released.opened;
    });
    await locked.opened;
    return () => (released.open(), holder);
  };
  beforeEach(() => heat(shop.ambit, Product, 'a'));

  it('takes two round trips for a whole group, whatever else each member loads and adds', async () => {
    const work = (n: number) => async () => {
      await Promise.all([take(), shop.products.find(n % 2 ? 'b' : 'c')]);
      shop.customers.add(new Customer(`buyer ${n}`));
    };
    expect(await tripsOf(() => group(...times(20, work)))).toBe(2);
    expect([await stock('a'), await shop.db.sql('select from customers')]).toEqual([
      [-10],
      times(20, () => ({})),
    ]);
  });

  it('takes no lock and no more round trips where there is no contention', async () => {
    pass(250);
    const work = async () => {
      await take();
      await shop.ambit.run(() => shop.products.get('a', { lock: 'no-wait' }), {
        propagation: 'requires-new',
      });
    };
    const [loaded, checked] = [gate(), gate()];
    const one = shop.run(async () => (await take(), loaded.open(), checked.opened), GROUP);
    await loaded.opened;
    await shop.run(() => shop.products.get('a', { lock: 'no-wait' }));
    checked.open();
    await one;
    expect(await tripsOf(() => shop.run(take, GROUP))).toBe(await tripsOf(() => shop.run(take)));
    await shop.run(work, GROUP);
    expect(await stock('a')).toEqual([6]);
  });

  it('lets a member run raw SQL, which sees the others committed', async () => {
    const raw = async (uow: Unit) => {
      await take();
      return (await uow.sql(`select stock from products where id = 'a'`))[0].stock;
    };
    expect(await group(take, raw, take)).toEqual([9, 7, 8]);
  });

  it('keeps each member its own version, where `xmin` is the version', async () => {
    const customer = new Customer('ann');
    await shop.add(customer);
    await heat(shop.ambit, Customer, customer.id);
    const promote = async () => {
      const found = await shop.customers.get(customer.id);
      found.tier += '+';
      return found;
    };
    let [first, last] = [customer, customer];
    expect(
      await tripsOf(async () => ([first, , last] = await group(promote, promote, promote))),
    ).toBe(2);
    const rename = (one: Customer) => (uow: Unit) =>
      void Object.assign((uow.attach(one), one), { email: 'new' });
    await expect(shop.run(rename(first))).rejects.toMatchObject({ code: 'CONFLICT' });
    await shop.run(rename(last));
    expect(await shop.stored(Customer, customer.id)).toMatchObject({
      email: 'new',
      tier: 'basic+++',
    });
  });

  it('shows a member what a trigger did for the one before, however new the trigger', async () => {
    await shop.db.sql(`create function rename() returns trigger language plpgsql as $$ begin
      update products set name = new.email where id = 'a'; return null; end $$`);
    await shop.db.sql(
      'create trigger rename after insert on customers for each row execute function rename()',
    );
    const work = (email: string) => async () => {
      const { name } = await shop.products.get('a');
      shop.customers.add(new Customer(email));
      return name;
    };
    const all = group(work('x'), work('y'), work('z'));
    await all.finally(() => shop.db.sql('drop function rename cascade'));
    expect([await all, all.runs]).toEqual([
      ['a', 'x', 'y'],
      [1, 1, 1],
    ]);
  });

  it("does not wait long for a lock that only one member's write needs", async () => {
    const unlock = await lock('b');
    const all = group(take, async () => (await take(), await shop.take('b'), 'done'), take);
    expect(await all.each[0]).toBe(9);
    await waitForLock(shop.db);
    await unlock();
    expect([(await all)[1], await stock('a', 'b')]).toEqual(['done', [7, 9]]);
  });

  it('keeps to the `lockTimeout` of a member', async () => {
    const unlock = await lock('a');
    const all = group([take, { lockTimeout: 20 }], take);
    expect(await all.each[0]).toBe('LOCKED');
    await unlock();
    expect(await all.each[1]).toBe(9);
  });

  it('keeps to the `lockTimeout` of a member that waits for its turn', async () => {
    const [reached, released] = [gate(), gate()];
    const all = group(
      async () => (await take(), reached.open(), released.opened),
      [() => shop.products.get('a', { lock: 'update' }), { lockTimeout: 20 }],
    );
    await reached.opened;
    pass(20);
    expect(await all.each[1]).toBe('LOCKED');
    released.open();
    await all;
    expect([all.runs, await stock('a')]).toEqual([[1, 1], [9]]);
  });

  it('shows a load in a turn what others have committed since the group began', async () => {
    const [reached, edited] = [gate(), gate()];
    const all = group(
      () => shop.products.getMany(['a', 'b']),
      async () => {
        await take();
        reached.open();
        await edited.opened;
        return (await shop.products.get('b')).stock;
      },
    );
    await reached.opened;
    await shop.run(() => shop.take('b'));
    edited.open();
    expect((await all)[1]).toBe(9);
  });

  it('cancels a commit that is stuck when a member is aborted, and runs the others again', async () => {
    const unlock = await lock('b');
    const abort = new AbortController();
    const all = group(
      take,
      [() => Promise.all([take(), shop.take('b')]), { signal: abort.signal }],
      take,
    );
    await waitForLock(shop.db);
    abort.abort();
    pass(200);
    const [first, aborted, last] = await all;
    await unlock();
    expect([aborted, first + last, await stock('a', 'b')]).toEqual(['TIMEOUT', 17, [8, 10]]);
  });

  it('tells every member when the outcome is unknown, and runs no hook', async () => {
    const hooks: string[] = [];
    const work = async (uow: Unit) => {
      uow.afterCommit(() => hooks.push('commit'));
      uow.afterRollback(() => hooks.push('rollback'));
      await take();
      // Its generated key is lost with the answer.
      shop.customers.add(new Customer(crypto.randomUUID()));
    };
    void shop.db.proxy.cutOn({ from: 'client', match: 'COMMIT\0', deliver: true });
    const all = group(work, work, work);
    expect(await all).toEqual(times(3, () => 'COMMIT_UNKNOWN'));
    expect([hooks, all.runs, await stock('a')]).toEqual([[], [1, 1, 1], [7]]);
  });

  it('commits each member once when the connection is lost before the commit', async () => {
    void shop.db.proxy.cutOn({ from: 'client', match: 'COMMIT\0' });
    expect([await group(take, take, take), await stock('a')]).toEqual([[9, 8, 7], [7]]);
  });

  it('stays exact beside the groups of another process, and operations that never group', async () => {
    await using other = await another();
    const from = (ambit: Ambit, options: object) =>
      times(20, () =>
        ambit.run(async () => --(await ambit.repository(Product).get('a')).stock, options),
      );
    const results = await Promise.all([
      ...from(shop.ambit, GROUP),
      ...from(other, GROUP),
      ...from(other, { retry: 1 }),
    ]);
    expect(results.sort((a, b) => b - a)).toEqual(times(60, (n) => 9 - n));
    expect(await shop.stored(Product, 'a')).toMatchObject({ stock: -50, version: 61 });
  });

  it('lets no member look up a stale row of a cached class that an earlier one changed', async () => {
    await shop.add(new Customer('ann'));
    await using other = await another({ cache: [{ type: Customer }] });
    const [{ id }] = await other.read(() => other.lookup(Customer).all());
    await heat(other, Product, 'a');
    const takeThere = async () => --(await other.repository(Product).get('a')).stock;
    const promote = async () => {
      await takeThere();
      (await other.repository(Customer).get(id)).tier = 'gold';
    };
    const look = async () => `${await takeThere()} ${(await other.lookup(Customer).get(id)).tier}`;
    // Had `promote` kept its place, the last would have been `7 basic`.
    expect(await together(other, [takeThere, promote, look])).toEqual([9, undefined, '8 basic']);
    expect(await shop.stored(Product, 'a')).toMatchObject({ stock: 7 });
  });

  it('lets a member that uses a second database leave, and writes there once', async () => {
    class Note {
      constructor(readonly id: string) {}
    }
    const columns = { id: { type: 'text', primary: true } } as const;
    const side = memory({ entities: [new EntitySchema({ name: 'Note', target: Note, columns })] });
    const main = postgres({ url: shop.db.url, entities });
    await using other = await createAmbit({ databases: { main, side } });
    const [products, notes] = [other.repository(Product), other.repository(Note)];
    const takeThere = async () => --(await products.get('a')).stock;
    const note = async () => notes.add(new Note(`saw ${(await products.get('a')).stock}`));
    await heat(other, Product, 'a');
    expect(await together(other, [takeThere, note, takeThere])).toEqual([9, undefined, 8]);
    const [{ id }, ...more] = await other.read(() => notes.matching(allOf()));
    expect([id, more]).toEqual([expect.stringMatching(/^saw (10|8)$/), []]);
  });

  it('groups inside a sandbox, which takes it all back', async () => {
    const box = await sandbox(shop.ambit);
    const breaking = async () => (await take(), shop.products.add(new Product('b')));
    const results = await group(take, breaking, take).finally(() => box.rollback());
    expect([results, await stock('a')]).toEqual([[9, 'CONSTRAINT', 8], [10]]);
  });

  it('commits the members that wait before it closes', async () => {
    const other = await another();
    await heat(other, Product, 'a');
    const all = together(
      other,
      times(3, () => async () => --(await other.repository(Product).get('a')).stock),
    );
    await other.close();
    expect([await all, await stock('a')]).toEqual([[9, 8, 7], [7]]);
  });
}
