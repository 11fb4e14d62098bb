import { barrier, Line, Order, Product, useShop } from '@ambit/testing/stores';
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
