import { barrier, failureOf, Line, Order, Product, useShop } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';

describeOnServer('writes at scale', () => {
  const shop = useShop('postgres', {});
  const { run, stock, take } = shop;

  it('never deadlocks when two units change A, B and B, A, 200 times', async () => {
    const failures = new Set<string>();
    let commits = 0;
    for (let round = 0; round < 200; round++) {
      const loaded = barrier(2);
      const change = (first: string, second: string) =>
        run(async () => [await take(first), await take(second), await loaded()]).then(
          () => commits++,
          ({ code, reason }) => failures.add(`${code} ${reason}`),
        );
      await Promise.all([change('a', 'b'), change('b', 'a')]);
    }
    expect([commits, [...failures]]).toEqual([200, ['CONFLICT version']]);
    expect(await stock('a', 'b')).toEqual([-190, -190]);
  });

  it('adds 100,000 rows in one unit', async () => {
    const lines = () => ['a', 'b', 'c', 'd'].map((id) => new Line(id));
    const orders = Array.from({ length: 20_000 }, () => new Order(lines()));
    await run(() => orders.forEach((order) => shop.orders.add(order)));
    const stored = await shop.db.sql('select id, order_id, product_id from lines order by id');
    const owners = new Map(stored.map((row) => [row.id, row.order_id + row.product_id]));
    const misplaced = orders.filter(({ id, lines }) =>
      lines.some((line) => owners.get(line.id) !== id + line.productId),
    );
    expect([stored.length, misplaced.length]).toEqual([80_000, 0]);
  }, 120_000);

  it('reports a stale root as a conflict, though a value taken from it breaks a constraint', async () => {
    await shop.db.sql('alter table products add constraint shelf check (stock < 1000)');
    const copy = run(async () => {
      const [a, b] = await shop.products.getMany(['a', 'b']);
      await run(() => take('a'), { propagation: 'requires-new' });
      [a.stock, b.stock] = [0, a.stock + 990];
    });
    const failure = await failureOf(copy);
    await shop.db.sql('alter table products drop constraint shelf');
    expect(failure).toMatchObject({ code: 'CONFLICT', id: 'a' });
  });

  it.each([1, 2, 4, 5, 100, 101])(
    'adds, checks, changes and removes %i rows at once',
    async (count) => {
      const ids = Array.from({ length: count }, (_, n) => `"p\\${n}`);
      const edit = (change: (product: Product, n: number) => unknown, meanwhile?: () => unknown) =>
        run(async () => ((await shop.products.getMany(ids)).forEach(change), meanwhile?.()));
      await shop.add(...ids.map((id) => new Product(id)));
      await edit((product, n) => (product.stock = 500 + n));
      expect(await stock(...ids)).toEqual(ids.map((_, n) => 500 + n));

      const rival = () => run(() => take(ids[count - 1]), { propagation: 'requires-new' });
      expect(await failureOf(edit((product) => product.stock++, rival))).toMatchObject({
        code: 'CONFLICT',
        id: ids[count - 1],
      });
      await edit((product) => shop.products.remove(product));
      expect(await shop.db.sql('select from products')).toHaveLength(3);
    },
  );

  it('writes only the columns that changed', async () => {
    await run(async () => {
      await take('a');
      await shop.db.sql("update products set name = 'theirs' where id = 'a'");
    });
    expect(await shop.stored(Product, 'a')).toMatchObject({ stock: 9, name: 'theirs' });
  });

  it('stores text as text, whatever it holds', async () => {
    const names = [
      "'); drop table x;--",
      '{"a",NULL}\\',
      'NULL',
      '',
      ' $1 ',
      '😀'.repeat(20),
      '\r\n\t',
    ];
    await shop.add(...names.map((name) => new Product(name)));
    const loaded = await run(() => shop.products.getMany(names));
    expect(loaded.map(({ id, name }) => [id, name])).toEqual(names.map((name) => [name, name]));
  });
});
