import type { Shop } from '../shop-store.js';
import { Category, Customer, Product, Shelf } from '../shop.js';
import { barrier, failureOf, gate, waitForLock } from '../stores.js';

export function getOrAdd(shop: Shop): void {
  const { run, nested, take, stock, itWithConnections } = shop;
  const customer = (email: string, create = (): any => new Customer(email)) =>
    shop.ambit.current().getOrAdd(Customer, { email }, create);
  const count = () => run(() => shop.customers.count());
  const twenty = <T>(work: (n: number) => Promise<T>) =>
    Promise.all(Array.from({ length: 20 }, (_, n) => work(n)));
  const unwanted = () => Promise.reject(new Error('There is one already.'));

  /** Runs `work` while a rival has written a customer with plain `add`, and not yet committed. */
  async function behindRival<T>(work: () => Promise<T>, end: 'commit' | 'rollback' = 'commit') {
    await using rival = shop.ambit.open();
    await rival.run((uow) => (shop.customers.add(new Customer('ann')), uow.flush()));
    const waiting = work();
    waiting.catch(() => undefined);
    await waitForLock(shop.db);
    await rival[end]();
    return await waiting;
  }

  it('adds once, with its generated values, and then gives the tracked one', async () => {
    const added = await run(async () => {
      const first = await customer('ann');
      expect(first).toMatchObject({ id: expect.any(Number), tier: 'basic' });
      expect(await customer('ann', unwanted)).toBe(first);
      return first;
    });
    await run(async () => void ((await customer('ann', unwanted)).tier = 'gold'));
    expect(await shop.stored(Customer, added.id)).toMatchObject({ tier: 'gold' });
  });

  it('counts pending adds and removals, and takes a key', () =>
    run(async (uow) => {
      const pending = new Customer('ann');
      shop.customers.add(pending);
      expect(await customer('ann', unwanted)).toBe(pending);
      shop.products.remove(await uow.getOrAdd(Product, { id: 'a' }, unwanted));
      expect((await uow.getOrAdd(Product, { id: 'a' }, () => new Product('a', 3))).stock).toBe(3);
    }));

  it('gives 20 racers one row and no error, and commits the rest of their work', async () => {
    const allMissed = shop.db.kind === 'pglite' ? async () => {} : barrier(20);
    const ids = await twenty((n) =>
      run(async () => {
        const own = new Product(`p${n}`);
        const { id } = await customer('ann', async () => {
          await allMissed();
          shop.products.add(own);
          return new Customer('ann');
        });
        shop.products.add(own);
        return id;
      }),
    );
    expect([new Set(ids).size, await count()]).toEqual([1, 1]);
    expect(await run(() => shop.products.count())).toBe(23);
  });

  it('gives them one row under a deferred constraint too', async () => {
    const shelves = await twenty((n) =>
      run((uow) => uow.getOrAdd(Shelf, { label: 'top' }, () => new Shelf('x', n, 'top'))),
    );
    expect(new Set(shelves.map(({ level }) => level)).size).toBe(1);
  });

  it('creates once under Promise.all, in an order that no rival can deadlock with', async () => {
    const emails = ['a', 'b', 'c', 'a', 'b'];
    const created: string[][] = [];
    await twenty((n) =>
      run(async () => {
        const own: string[] = (created[n] = []);
        const wanted = n % 2 ? emails : emails.toReversed();
        const [, ...found] = await Promise.all([
          shop.products.get('a'),
          ...wanted.map((email) => customer(email, () => (own.push(email), new Customer(email)))),
        ]);
        expect(found.map(({ email }) => email)).toEqual(wanted);
        expect(new Set(found).size).toBe(3);
      }),
    );
    for (const own of created) expect(own).toEqual([...new Set(own)].sort());
    expect(await count()).toBe(3);
  });

  it('gives one object to branches that start apart, and may be called by `create`', () =>
    run(async (uow) => {
      const [begun, slow] = [gate(), gate()];
      const first = uow.getOrAdd(Product, { id: 'd' }, async () => {
        begun.open();
        await Promise.all([slow.opened, customer('ann')]);
        return new Product('d', 1);
      });
      await begun.opened;
      const second = await uow.getOrAdd(Product, { id: 'd' }, () => new Product('d', 2));
      slow.open();
      expect(await first).toBe(second);
    }));

  itWithConnections("gives the row of a plain `add`, and drops the loser's events", async () => {
    class Joined {}
    const heard: unknown[] = [];
    const stop = shop.ambit.on(Joined, (event) => void heard.push(event));
    const loser = Object.assign(new Customer('ann'), {
      pendingEvents: [new Joined()],
      pullEvents: () => loser.pendingEvents.splice(0),
    });
    await behindRival(() =>
      run(async () => {
        await take('a');
        const [found] = await Promise.all([customer('ann', () => loser), take('b')]);
        expect(found).not.toBe(loser);
        found.tier = 'gold';
      }),
    );
    stop();
    expect([heard, await count(), await stock('a', 'b')]).toEqual([[], 1, [9, 9]]);
  });

  itWithConnections('adds its own if that rival rolls back', async () => {
    const own = new Customer('ann');
    expect(await behindRival(() => run(() => customer('ann', () => own)), 'rollback')).toBe(own);
  });

  itWithConnections('has a retry find the row that its snapshot hides', async () => {
    const failures: unknown[] = [];
    const work = (uow) => (uow.afterRollback((error) => failures.push(error)), customer('ann'));
    await behindRival(() => run(work, { isolation: 'repeatable-read', retry: 1 }));
    expect(failures).toMatchObject([{ code: 'CONFLICT', reason: 'serialization' }]);
    expect(await count()).toBe(1);
  });

  it('keeps its word in operations that commit as a group', async () => {
    const work = async (uow) => {
      const { stock, version } = await shop.products.get('a', { lock: 'update' });
      await uow.merge(Product, { id: 'a', version, stock: stock - 1 });
      await customer('ann');
    };
    await twenty(() => run(work, { retry: 1, group: true }));
    expect([await count(), await stock('a')]).toEqual([1, [-10]]);
  });

  it('rewinds with a savepoint', async () => {
    await run(async () => {
      await failureOf(nested(() => customer('ann').then(unwanted)));
      expect(await shop.customers.count()).toBe(0);
      await nested(() => customer('ann'));
    });
    expect(await count()).toBe(1);
  });

  it('refuses what would not give one row, and the unit goes on', async () => {
    await run(async (uow) => {
      await customer('ann');
      const refusals: [Promise<unknown>, string, string][] = [
        [uow.getOrAdd(Category, { name: 'x' }, unwanted), 'INVALID_QUERY', 'unique'],
        [uow.getOrAdd(Shelf, { aisle: 'x' }, unwanted), 'INVALID_QUERY', 'aisle'],
        [uow.getOrAdd(Customer, {}, unwanted), 'INVALID_QUERY', 'unique'],
        [uow.getOrAdd(Customer, { mail: 'x' } as never, unwanted), 'INVALID_QUERY', 'mail'],
        [uow.getOrAdd(Customer, { email: undefined }, unwanted), 'INVALID_VALUE', 'email'],
        [uow.getOrAdd(Category, { id: 'x' }, unwanted), 'INVALID_VALUE', 'id'],
        [customer('bob', () => new Customer('cat')), 'INVALID_AGGREGATE', 'email'],
        [customer('bob', () => new Product('bob')), 'INVALID_AGGREGATE', 'not a Customer'],
        [
          uow.getOrAdd(Product, { id: 'a', stock: 1 }, () => new Product('a', 1)),
          'CONSTRAINT',
          'differs',
        ],
      ];
      expect(await Promise.all(refusals.map(([call]) => failureOf(call)))).toMatchObject(
        refusals.map(([, code, words]) => ({ code, message: expect.stringContaining(words) })),
      );
    });
    expect([await count(), await stock('a')]).toEqual([1, [10]]);
  });
}
