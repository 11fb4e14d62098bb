import { itOnServer } from '@tools/postgres';
import pg from 'pg';
import { sandbox, type Sandbox } from 'ambit-uow/testing';
import {
  Customer,
  entities,
  failureOf,
  openStore,
  Product,
  Shelf,
  sqlKind,
  useShop,
} from './stores.js';

describe('a sandbox', () => {
  const shop = useShop(sqlKind, { ambit: { cache: [{ type: Customer }] } });
  const { run, elsewhere, nested, add, stored, stock, take } = shop;
  let box: Sandbox;
  beforeEach(async () => void (box = await sandbox(shop.ambit)));
  afterEach(() => box.rollback());

  it('lets units commit, hooks and all, and then takes everything back', async () => {
    const seen: unknown[] = [];
    await run((uow) =>
      take('a').then(() => uow.afterCommit(async () => seen.push(await stock('a')))),
    );
    await run((uow) => uow.sql("delete from products where id = 'b'"));
    expect([seen, await stock('a', 'b')]).toEqual([[[9]], [9, undefined]]);
    await box.rollback();
    expect(await stock('a', 'b')).toEqual([10, 10]);
    await run(() => take('c'));
    await box.rollback();
    expect(await stock('c')).toEqual([9]);
  });

  itOnServer('shows nothing to another connection', async () => {
    await run(() => take('a'));
    const other = new pg.Client(shop.db.url);
    await other.connect();
    const { rows } = await other.query("select stock from products where id = 'a'");
    await other.end();
    expect(rows).toEqual([{ stock: 10 }]);
  });

  it('rolls a failed unit back alone, and goes on', async () => {
    await run(() => take('a'));
    await failureOf(run((uow) => take('b').then(() => uow.sql('select 1 / 0'))));
    await expect(add(new Product('a'))).rejects.toMatchObject({ code: 'CONSTRAINT' });
    await failureOf(shop.db.sql('select 1 / 0'));
    await run(async () => [
      await failureOf(nested(() => shop.products.add(new Product('a')))),
      await take('c'),
    ]);
    expect(await stock('a', 'b', 'c')).toEqual([9, 10, 9]);
  });

  it('has conflicts, with and without a version column, and retries them', async () => {
    const customer = new Customer('x@y');
    await add(customer);
    const setTier = async (tier: string) => ((await shop.customers.get(customer.id)).tier = tier);
    const slow = run(() => setTier('mine').then(() => elsewhere(() => setTier('theirs'))));
    await expect(slow).rejects.toMatchObject({ code: 'CONFLICT' });
    await Promise.all([1, 2, 3].map(() => run(() => take('a'), { retry: 1 })));
    expect(await stock('a')).toEqual([7]);
  });

  it('checks a deferred constraint at the commit of each unit, and not before', async () => {
    const shelve = (aisle: string, mend: boolean) =>
      run(async (uow) => {
        const [one, other] = [new Shelf(aisle, 1, aisle), new Shelf(aisle, 2, aisle)];
        [one, other].forEach((shelf) => shop.shelves.add(shelf));
        await uow.flush();
        if (mend) other.label += '2';
      });
    await shelve('A', true);
    await expect(shelve('B', false)).rejects.toMatchObject({ constraint: 'shelves_label' });
    await shelve('C', true);
    expect(await stored(Shelf, { aisle: 'B', level: 1 })).toBeUndefined();
  });

  it('keeps a read scope read-only, and the settings of a unit to that unit', async () => {
    const writing = shop.ambit.read((uow) => uow.sql('delete from products'));
    await expect(writing).rejects.toMatchObject({ code: 'READ_ONLY' });
    await shop.ambit.read(() => shop.products.get('a'), { snapshot: true });
    await run(() => take('a'), { lockTimeout: 77, isolation: 'serializable' });
    expect(await run((uow) => uow.sql('show lock_timeout'))).toEqual([{ lock_timeout: '0' }]);
  });

  itOnServer('survives a time-out', async () => {
    await run(() => take('a'));
    const slow = run((uow) => uow.sql('select pg_sleep(600)'), { timeout: 50 });
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await stock('a')).toEqual([9]);
  });

  itOnServer('lets no late cancel request hit the next unit', async () => {
    // While this thread stands still, the server times out first, and leaves nothing to cancel.
    const stall = () => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 400);
    const slow = run(
      async (uow) => {
        await uow.sql('select 1');
        setTimeout(() => setImmediate(stall), 5);
        await uow.sql('select pg_sleep(600)');
      },
      { timeout: 200 },
    );
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await run((uow) => uow.sql('select 1 as n from pg_sleep(0.1)'))).toEqual([{ n: 1 }]);
  });

  it('refuses at once a new unit beneath one that holds the connection', async () => {
    const beneath = run((uow) => uow.sql('select 1').then(() => elsewhere(() => take('a'))));
    await expect(beneath).rejects.toMatchObject({ code: 'POOL_EXHAUSTED' });
  });

  it('writes nothing for a unit that it ends in the middle of', async () => {
    const straddling = run(async (uow) => {
      await take('a');
      await uow.flush();
      await box.rollback();
      await take('b');
    });
    await expect(straddling).rejects.toMatchObject({ code: 'CONNECTION' });
    expect(await stock('a', 'b')).toEqual([10, 10]);
  });

  it('leaves nothing in the lookup caches', async () => {
    const cached = () => shop.ambit.read(() => shop.ambit.lookup(Customer).all());
    await add(new Customer('x@y'));
    expect(await cached()).toHaveLength(1);
    await box.rollback();
    expect(await cached()).toEqual([]);
  });

  it('is refused inside another, and on memory', async () => {
    await expect(sandbox(shop.ambit)).rejects.toThrow(/already/);
    const { ambit, close } = await openStore('memory', { entities });
    await expect(sandbox(ambit)).rejects.toThrow(/needs PostgreSQL/);
    await close();
  });
});
