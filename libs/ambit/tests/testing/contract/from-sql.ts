import type { Shop } from '../shop-store.js';
import { Category, Line, Order, Product, Shelf } from '../shop.js';
import { failureOf } from '../stores.js';

export function fromSql(shop: Shop): void {
  const { run, nested, add, take, stock } = shop;
  const ids = (list: { id: unknown }[]) => list.map(({ id }) => id);

  it("gives tracked aggregates in the query's order, and sees pending changes", async () => {
    await run(async (uow) => {
      const b = await take('b', 5);
      shop.products.add(new Product('d', 7));
      const text = 'select * from products where id <> $1 order by stock desc';
      const found = await uow.fromSql(Product, text, ['c']);
      expect(ids(found)).toEqual(['a', 'd', 'b']);
      expect(found[2]).toBe(b);
      found[0].stock = 1;
    });
    expect(await stock('a', 'b')).toEqual([1, 5]);
  });

  it('gives whole aggregates for their keys alone, but none that a filter hides', async () => {
    const [kept, gone] = [new Order([new Line('a'), new Line('b')]), new Order()];
    await add(kept, gone, new Shelf('x', 1, 'low'));
    await run(async () => shop.orders.remove(await shop.orders.get(gone.id)));
    await run(async (uow) => {
      const found = await uow.fromSql(Order, 'select id from orders union all select null');
      expect(found).toMatchObject([{ id: kept.id, lines: [{}, {}] }]);
      const all = () => uow.fromSql(Order, 'select id from orders');
      expect(await uow.withoutFilters(['softDelete'], all)).toHaveLength(2);
      const joined = 'select distinct on (o.id) * from lines l join orders o on o.id = l.order_id';
      expect(await uow.fromSql(Order, joined)).toEqual(found);
      expect(await uow.fromSql(Shelf, 'select level, aisle from shelves')).toMatchObject([
        { label: 'low' },
      ]);
    });
  });

  it('runs a recursive query, also in a read scope, which freezes', async () => {
    const top = new Category('top');
    const middle = new Category('middle', top);
    const leaf = new Category('leaf', middle);
    await add(top, middle, leaf, new Category('other', top));
    const path = `with recursive up as (
      select id, parent_id, 0 as depth from categories where id = $1
      union all select c.id, c.parent_id, depth + 1 from categories c join up on c.id = up.parent_id)
      select id from up order by depth desc`;
    const found = await shop.ambit.read((uow) => uow.fromSql(Category, path, [leaf.id]));
    expect(found.map(({ name }) => name)).toEqual(['top', 'middle', 'leaf']);
    expect(Object.isFrozen(found[0])).toBe(true);
  });

  it('shows what a function or a procedure changed, and rewinds with a savepoint', async () => {
    await shop.db.sql(`create or replace function doubled(wanted text) returns setof products
      language sql as 'update products set stock = stock * 2 where id = wanted returning *'`);
    await shop.db.sql(`create or replace procedure sell(inout id text) language sql
      as 'update products set stock = stock - 1 where id = $1 returning id'`);
    await shop.db.sql(`create or replace procedure listed(inout list refcursor) language plpgsql
      as 'begin open list for select * from products order by id desc; end'`);
    await run(async (uow) => {
      const a = await shop.products.get('a');
      expect((await uow.fromSql(Product, 'select * from doubled($1)', ['a']))[0]).toBe(a);
      expect(a.stock).toBe(20);
      const sell = () => uow.fromSql(Product, 'call sell($1)', ['a']);
      await failureOf(nested(() => sell().then(() => Promise.reject(new Error('undo')))));
      expect(a.stock).toBe(20);
      expect(await sell()).toMatchObject([{ stock: 19 }]);
      a.stock--;
      for (let again = 0; again < 2; again++)
        expect(ids(await uow.fromSql(Product, "call listed('c')"))).toEqual(['c', 'b', 'a']);
    });
    expect(await stock('a')).toEqual([18]);
    await shop.db.sql('drop function doubled');
  });

  it.each([
    ['select status from orders where false', 'needs a column "id"'],
    ['select 1 as id, 2 as id', 'just one column "id"'],
    ["select 'x' as id", 'cannot hold'],
  ])('refuses %s, which gives no key', async (text, words) => {
    expect(await failureOf(run((uow) => uow.fromSql(Order, text)))).toMatchObject({
      code: 'INVALID_QUERY',
      message: expect.stringContaining(words),
    });
  });
}
