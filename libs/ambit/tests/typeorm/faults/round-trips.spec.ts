import { Customer, failureOf, Line, Order, Product, useShop } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';

describeOnServer('round trips, counted on the wire', () => {
  const sent: string[] = [];
  const observe = ({ statements = [] }: any) => sent.push(...statements);
  const plugins = [{ name: 'statements', observe }];
  const shop = useShop('postgres', { proxy: true, ambit: { plugins } });
  const { run, take, stock } = shop;
  const tripsOf = async (work: () => Promise<unknown>) => {
    shop.db.proxy.reset();
    await work();
    return shop.db.proxy.roundTrips;
  };
  const openTransactions = async () =>
    (
      await shop.db.sql(`select from pg_stat_activity
        where datname = current_database() and state = 'idle in transaction'`)
    ).length;

  it('takes three to load a customer and three products, change those and add an order', async () => {
    const known = new Customer('x@y');
    await shop.add(known);
    const place = async () => {
      const customer = await shop.customers.get(known.id);
      for (const product of await shop.products.getMany(['a', 'b', 'c'])) product.stock--;
      const order = new Order([new Line('a'), new Line('b'), new Line('c')], customer);
      shop.orders.add(Object.assign(order, { id: 500 }));
    };
    expect(await tripsOf(() => run(place))).toBe(3);
    expect(await stock('a', 'b', 'c')).toEqual([9, 9, 9]);
    expect(await shop.db.sql('select from lines where order_id = 500')).toHaveLength(3);
  });

  it('takes none of its own for a merge, and one each for the search, the add, the lock and the SQL', async () => {
    const calls: [(uow) => unknown, number][] = [
      [(uow) => uow.merge(Product, { id: 'a', stock: 10, version: 1 }), 1],
      [(uow) => uow.merge(Product, { id: 'a', stock: 9, version: 1 }), 2],
      [(uow) => uow.getOrAdd(Customer, { email: 'x' }, () => new Customer('x')), 3],
      [(uow) => uow.getOrAdd(Customer, { email: 'x' }, () => new Customer('x')), 1],
      [(uow) => uow.lock('x'), 2],
      [(uow) => uow.fromSql(Product, 'select id from products'), 3],
    ];
    const trips: number[] = [];
    for (const [call] of calls) trips.push(await tripsOf(() => run(call)));
    expect(trips).toEqual(calls.map(([, expected]) => expected));
  });

  it('takes one more for a generated key that children need, however many there are', async () => {
    const orders = Array.from({ length: 50 }, () => new Order([new Line('a')]));
    expect(await tripsOf(() => shop.add(...orders))).toBe(2);
    expect(await tripsOf(() => shop.add(new Order()))).toBe(1);
  });

  it('takes one statement for a set-based write of any size, and one trip to commit', async () => {
    const products = Array.from({ length: 5_000 }, (_, n) => new Product(`p${n}`, n));
    sent.length = 0;
    const trips = [
      await tripsOf(() => run((uow) => uow.upsert(products))),
      await tripsOf(() =>
        run((uow) =>
          uow.updateWhere(
            Product,
            (each) => each.stock.gt(0),
            (each) => ({ stock: each.stock.plus(5) }),
          ),
        ),
      ),
      await tripsOf(() => run((uow) => uow.removeWhere(Product, (each) => each.id.ne('a')))),
    ];
    expect(trips).toEqual([2, 2, 2]);
    expect(sent.filter((text) => /products/.test(text))).toEqual([
      expect.stringMatching(
        /^insert into "products" .* unnest\(.* on conflict \("id"\) do update set /,
      ),
      'update "products" t set "stock" = (t."stock"::int8 + $1::int8), "version" = coalesce(t."version", 0) + 1 where t."stock" > $2::int8',
      expect.stringMatching(/^delete from "products" t where /),
    ]);
  });

  it('shares one among parallel loads, and takes none to load again', async () => {
    const load = () =>
      Promise.all([shop.products.get('a'), shop.products.get('b'), shop.orders.find(1)]);
    const twice = async () => [await load(), await shop.products.get('a')];
    expect(await tripsOf(() => run(twice))).toBe(1);
  });

  it('takes none for a unit that does nothing, savepoints and all', async () => {
    expect(await tripsOf(() => run(() => shop.nested(() => undefined)))).toBe(0);
  });

  it('takes one for a read scope, with its BEGIN, settings and COMMIT', async () => {
    const reading = () => shop.ambit.read(() => shop.products.get('a'), { timeout: 50_000 });
    expect(await tripsOf(reading)).toBe(1);
  });

  it('sends nothing once a value cannot be encoded', async () => {
    const spoil = async () => {
      const [good, bad] = await shop.products.getMany(['a', 'b']);
      good.stock--;
      bad.name = '\0';
    };
    expect(await tripsOf(() => failureOf(run(spoil)))).toBe(1);
  });

  it.each([
    ['a flush', () => shop.ambit.current().flush()],
    ['a lock', () => shop.products.get('b', { lock: 'share' })],
    ['raw SQL', () => shop.ambit.current().sql('select 1')],
  ])('holds no transaction until %s', async (_, pin) => {
    await using wizard = shop.ambit.open();
    await wizard.run(() => take('a'));
    expect(await openTransactions()).toBe(0);
    await wizard.run<unknown>(pin);
    expect(await openTransactions()).toBe(1);
  });
});
