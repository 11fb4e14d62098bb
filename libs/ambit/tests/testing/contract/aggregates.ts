import type { Shop } from '../shop-store.js';
import { Category, Customer, Line, Order, Product } from '../shop.js';

export function aggregates(shop: Shop): void {
  const { run, add, stored } = shop;
  const place = async (...productIds: string[]) => {
    const order = new Order(productIds.map((id) => new Line(id)));
    await add(order);
    return order;
  };
  const edit = (id: number, change: (order: Order) => unknown) =>
    run(async () => void (await change(await shop.orders.get(id))));
  const linesOf = async (id: number) =>
    (await stored(Order, id))?.lines.map(({ productId, quantity }) => productId + quantity);

  it('writes the children that were added, edited and taken out', async () => {
    const { id } = await place('a', 'b');
    await edit(id, ({ lines }) => {
      lines.shift();
      lines[0].quantity = 5;
      lines.push(new Line('c'));
    });
    expect(await linesOf(id)).toEqual(['b5', 'c1']);
  });

  it('raises the version of the root when only a child changes', async () => {
    const { id } = await place('a');
    await edit(id, ({ lines }) => lines[0].quantity++);
    expect((await stored(Order, id))?.version).toBe(2);
  });

  it('writes nothing when an edit is undone, or children are only reordered', async () => {
    const { id } = await place('a', 'b');
    await edit(id, (order) => {
      order.status = 'paid';
      order.status = 'open';
      order.lines = order.lines.toReversed();
    });
    expect((await stored(Order, id))?.version).toBe(1);
  });

  it('moves a child between owners, keeping its row', async () => {
    const [from, to] = [await place('a', 'b'), await place('c')];
    await run(async () => {
      const [source, target] = await shop.orders.getMany([from.id, to.id]);
      target.lines.push(source.lines.pop()!);
    });
    expect(await stored(Order, from.id)).toMatchObject({ version: 2, lines: [{ productId: 'a' }] });
    expect(await stored(Order, to.id)).toMatchObject({
      version: 2,
      lines: [{ id: from.lines[1].id, productId: 'b' }, { productId: 'c' }],
    });
  });

  it('moves a child to an owner that is new', async () => {
    const [from, to] = [await place('a'), new Order()];
    await edit(from.id, ({ lines }) => {
      to.lines.push(lines.pop()!);
      shop.orders.add(to);
    });
    expect((await stored(Order, to.id))?.lines).toMatchObject([{ id: from.lines[0].id }]);
  });

  it('refuses a child that two owners hold', async () => {
    const [one, other] = [await place('a'), await place('b')];
    const sharing = edit(one.id, async ({ lines }) =>
      lines.push((await shop.orders.get(other.id)).lines[0]),
    );
    await expect(sharing).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
    expect(await linesOf(other.id)).toEqual(['b1']);
  });

  it.each([[[{ productId: 'b', quantity: 1 }]], [[null]], [new Set()], [undefined]])(
    'refuses %p for the children, and deletes none',
    async (lines: any) => {
      const { id } = await place('a');
      const editing = edit(id, (order) => (order.lines = lines));
      await expect(editing).rejects.toMatchObject({ code: 'INVALID_AGGREGATE' });
      expect(await linesOf(id)).toEqual(['a1']);
    },
  );

  it('refuses an edit to the key or the version of a root', async () => {
    const { id } = await place('a');
    const error = { code: 'INVALID_AGGREGATE' };
    await expect(edit(id, (order) => (order.id += 1000))).rejects.toMatchObject(error);
    await expect(edit(id, (order) => order.version++)).rejects.toMatchObject(error);
  });

  it('writes an edit deep inside a JSON value', async () => {
    await run(async () => ((await shop.products.get('a')).details = { colours: ['red'] }));
    await run(async () => (await shop.products.get('a')).details!.colours.push('blue'));
    expect((await stored(Product, 'a'))?.details).toEqual({ colours: ['red', 'blue'] });
  });

  it('hides a soft-deleted aggregate, at once and afterwards', async () => {
    const { id } = await place('a');
    const removed = await run(async () => {
      const order = await shop.orders.get(id);
      shop.orders.remove(order);
      expect(await shop.orders.find(id)).toBeUndefined();
      return order;
    });
    expect(removed.deletedAt?.getTime()).toBeGreaterThan(0);
    expect(await stored(Order, id)).toBeUndefined();
  });

  it('leaves a reference alone when its holder changes', async () => {
    const order = new Order([], new Customer('x@y'));
    await add(order, order.customer!);
    await edit(order.id, (loaded) => (loaded.status = 'paid'));
    expect((await stored(Order, order.id))?.customer).toEqual({ id: order.customer!.id });
    expect(await stored(Customer, order.customer!.id)).toMatchObject({ email: 'x@y' });
  });

  it('refuses an edit made through a reference, which would be lost', async () => {
    const order = new Order([], new Customer('x@y'));
    await add(order, order.customer!);
    const editing = edit(order.id, ({ customer }) => (customer!.email = 'lost'));
    await expect(editing).rejects.toThrow(/not extensible|read only/);
  });

  it('points a reference at another aggregate, and at none', async () => {
    const [order, other] = [new Order([], new Customer('x@y')), new Customer('other')];
    await add(order, order.customer!, other);
    await edit(order.id, async (loaded) => (loaded.customer = await shop.customers.get(other.id)));
    expect((await stored(Order, order.id))?.customer).toEqual({ id: other.id });
    await edit(order.id, (loaded) => (loaded.customer = null));
    expect((await stored(Order, order.id))?.customer).toBeNull();
  });

  it('refuses a reference to a new aggregate that nobody added', async () => {
    await expect(add(new Order([], new Customer('x@y')))).rejects.toMatchObject({
      code: 'INVALID_AGGREGATE',
      message: expect.stringContaining('Add the Customer'),
    });
  });

  it('writes many-to-many links, and never their targets', async () => {
    const { id } = await place();
    await edit(id, async (order) => order.gifts.push(...(await shop.products.getMany(['a', 'b']))));
    await edit(id, async (order) => order.gifts.splice(0, 1, await shop.products.get('c')));
    expect(await stored(Order, id)).toMatchObject({
      version: 3,
      gifts: [{ id: 'b' }, { id: 'c' }],
    });
    expect(await stored(Product, 'a')).toMatchObject({ version: 1 });
  });

  it('adds a row before the row of its own table that it refers to', async () => {
    const top = new Category('top');
    const leaf = new Category('leaf', new Category('middle', top));
    await add(leaf, leaf.parent!, top);
    expect((await stored(Category, leaf.id))?.parent).toEqual({ id: leaf.parent!.id });
  });

  it('adds, and later removes, rows that refer to one another', async () => {
    const [one, other] = [new Category('one'), new Category('other')];
    [one.parent, other.parent] = [other, one];
    await add(one, other);
    expect((await stored(Category, one.id))?.parent).toEqual({ id: other.id });
    await run(async () => {
      for (const each of await shop.categories.getMany([one.id, other.id])) {
        shop.categories.remove(each);
      }
    });
    expect(await stored(Category, one.id)).toBeUndefined();
  });
}
