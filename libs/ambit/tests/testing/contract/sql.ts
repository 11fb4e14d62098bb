import type { Shop } from '../shop-store.js';
import { Customer, Order, Product } from '../shop.js';
import { failureOf } from '../stores.js';

export function sql(shop: Shop): void {
  const { run, nested, stored, stock, take } = shop;
  const undo = () => Promise.reject(new Error('undo'));

  it('shows raw SQL and the manager the pending changes', () =>
    run(async (uow) => {
      await take('a');
      const rows = await uow.sql('select stock from products where id = $1', ['a']);
      expect(rows).toEqual([{ stock: 9 }]);
      shop.products.add(new Product('d'));
      expect(await uow.manager.count(Product)).toBe(4);
    }));

  it('commits raw SQL with the unit, and rolls it back with the unit', async () => {
    await run((uow) => uow.sql("update products set stock = 1 where id = 'a'"));
    await failureOf(run((uow) => uow.sql('update products set stock = 2').then(undo)));
    expect(await stock('a', 'b')).toEqual([1, 10]);
  });

  it('keeps a save through the manager inside the transaction', async () => {
    await failureOf(run((uow) => uow.manager.save(new Product('d')).then(undo)));
    await run((uow) => uow.manager.save(new Product('e')));
    expect(await stock('d', 'e')).toEqual([undefined, 10]);
  });

  it("makes a savepoint of the manager's transaction", async () => {
    await run(async (uow) => {
      await take('a');
      await failureOf(uow.manager.transaction((inner) => inner.delete(Product, 'b').then(undo)));
    });
    expect(await stock('a', 'b')).toEqual([9, 10]);
  });

  it('does not track what the manager finds', async () => {
    await run(async (uow) => (await uow.manager.findOneByOrFail(Product, { id: 'a' })).stock--);
    expect(await stock('a')).toEqual([10]);
  });

  it('refuses a list of links that replaces one which its own SQL has changed', async () => {
    const order = new Order();
    await shop.add(order);
    const afterLinking = (gift: string, edit: (order: Order) => unknown) =>
      run(async (uow) => {
        const loaded = await shop.orders.get(order.id);
        await uow.sql('insert into gifts values ($1, $2)', [order.id, gift]);
        await edit(loaded);
      });
    const gifts = async () => (await stored(Order, order.id))!.gifts.map(({ id }) => id).sort();
    const refusal = { code: 'CONFLICT', reason: 'own-write' };
    await expect(afterLinking('a', (own) => (own.gifts = []))).rejects.toMatchObject(refusal);
    await afterLinking('a', (own) => own.gifts.push({ id: 'b' } as Product));
    expect(await gifts()).toEqual(['a', 'b']);
    await afterLinking('c', (own) => (own.gifts = own.gifts.filter(({ id }) => id !== 'a')));
    expect(await gifts()).toEqual(['b', 'c']);
    await expect(afterLinking('a', (own) => (own.gifts = []))).rejects.toMatchObject(refusal);
    await afterLinking('a', async ({ id }) => ((await shop.orders.get(id)).gifts = []));
    expect(await gifts()).toEqual([]);
  });

  it('refreshes an aggregate after raw SQL changed it', async () => {
    await run(async (uow) => {
      const product = await take('a');
      await uow.sql('update products set stock = stock * 2, version = version + 1');
      await uow.refresh(product);
      product.stock++;
    });
    expect(await stock('a')).toEqual([19]);
  });

  it('refuses to write over its own raw SQL from an object that was not refreshed', async () => {
    const overwriting = run(async (uow) => {
      const product = await shop.products.get('a', { lock: 'update' });
      await uow.sql('update products set stock = stock * 2, version = version + 1');
      product.stock++;
    });
    await expect(overwriting).rejects.toMatchObject({ code: 'CONFLICT' });
  });

  it('sees that raw SQL changed an aggregate that has no version column', async () => {
    const customer = new Customer('x@y');
    await shop.add(customer);
    const slow = run(async () => {
      (await shop.customers.get(customer.id)).tier = 'mine';
      await shop.db.sql("update customers set tier = 'theirs'");
    });
    await expect(slow).rejects.toMatchObject({ code: 'CONFLICT' });
    expect((await stored(Customer, customer.id))?.tier).toBe('theirs');
  });

  it.each([
    ['sql', () => shop.ambit.current().sql('select 1 / 0')],
    ['the manager', () => shop.ambit.current().manager.query('select 1 / 0')],
  ])('never reports a commit after an error from %s was swallowed', async (_, fail) => {
    const swallowing = run(() => take('a').then(() => failureOf(fail())));
    await expect(swallowing).rejects.toMatchObject({
      code: 'ROLLBACK_ONLY',
      cause: { sqlState: '22012', cause: { code: '22012' } },
    });
    expect(await stock('a')).toEqual([10]);
  });

  it('recovers from a SQL error inside a nested scope', async () => {
    await run(async (uow) => {
      await take('a');
      await failureOf(nested(() => uow.sql('select 1 / 0')));
    });
    expect(await stock('a')).toEqual([9]);
  });

  it.each([
    'commit',
    ' /* a /* nested */ comment */ COMMIT and chain',
    '-- a comment\nend',
    'rollback',
    'abort',
    ';commit',
    'begin',
    'savepoint mine',
    "prepare transaction 'mine'",
    'set search_path = other',
    'select 1; commit',
  ])('refuses %j, and writes nothing', async (text) => {
    const escaping = run((uow) => take('a').then(() => uow.sql(text)));
    await expect(escaping).rejects.toMatchObject({ code: 'UNSUPPORTED_SQL' });
    expect(await stock('a')).toEqual([10]);
  });

  it('lets no setting outlive its transaction', async () => {
    const settings = `select current_setting('lock_timeout') as lock,
      current_setting('statement_timeout') as statement, current_setting('work_mem') as memory`;
    const before = await shop.db.sql(settings);
    await run((uow) => uow.sql("set local work_mem = '77MB'"), {
      timeout: 50_000,
      lockTimeout: 77,
    });
    expect(await shop.db.sql(settings)).toEqual(before);
  });

  it.each(['read-committed', 'repeatable-read', 'serializable'] as const)(
    'runs at %s when asked to',
    async (isolation) => {
      const rows = await run((uow) => uow.sql('show transaction_isolation'), { isolation });
      expect(rows).toEqual([{ transaction_isolation: isolation.replace('-', ' ') }]);
    },
  );

  it('has the database refuse a write in a read scope, also inside a unit', async () => {
    const write = () =>
      failureOf(shop.ambit.read((uow) => uow.sql('with w as (delete from products) select 1')));
    expect((await write()).code).toBe('READ_ONLY');
    await run(async () => {
      expect((await write()).code).toBe('READ_ONLY');
      await take('a');
    });
    expect(await stock('a', 'b')).toEqual([9, 10]);
  });

  it('refuses raw SQL and the manager after the unit ended', async () => {
    const [uow, manager] = await run((unit) => [unit, unit.manager] as const);
    const ended = { code: 'SCOPE_ENDED' };
    await expect(uow.sql('delete from products')).rejects.toMatchObject(ended);
    await expect(manager.delete(Product, 'a')).rejects.toMatchObject(ended);
    expect(await stock('a')).toEqual([10]);
  });
}
