import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product } from '../shop.js';
import { failureOf } from '../stores.js';

export function control(shop: Shop): void {
  const { run, elsewhere, add, stored, stock, take } = shop;

  it('gives generated keys at a flush, and writes each row once for parallel flushes', async () => {
    const order = new Order([new Line('a')]);
    await run(async (uow) => {
      shop.orders.add(order);
      await take('a');
      await Promise.all([uow.flush(), uow.flush()]);
      expect(order.id).toEqual(expect.any(Number));
      expect(uow.changes()).toEqual([]);
    });
    expect(await stored(Order, order.id)).toMatchObject({
      version: 1,
      lines: [{ productId: 'a' }],
    });
    expect(await stored(Product, 'a')).toMatchObject({ stock: 9, version: 2 });
  });

  it('keeps an edit that is made while a flush is under way', async () => {
    const customer = new Customer('x@y');
    await run(async (uow) => {
      const product = await take('a');
      shop.customers.add(customer);
      let flushed = false;
      const flushing = uow.flush().then(() => (flushed = true));
      for (let tick = 0; tick < 200 && !flushed; tick++) {
        await undefined;
        product.name = `name ${tick}`;
      }
      product.name = 'last';
      await flushing;
    });
    expect(await stored(Product, 'a')).toMatchObject({ stock: 9, name: 'last' });
  });

  it('lists the pending changes, without writing or consuming them', async () => {
    await run(async (uow) => {
      const [edited, removed, added] = [
        await take('a'),
        await shop.products.get('b'),
        new Product('d'),
      ];
      shop.products.remove(removed);
      shop.products.add(added);
      const changes = uow.changes();
      expect(changes).toHaveLength(3);
      expect(changes.find(({ entity }) => entity === edited)).toEqual({
        kind: 'update',
        type: 'Product',
        entity: edited,
        aggregate: edited,
        fields: { stock: { from: 10, to: 9 } },
      });
      expect(changes.find(({ entity }) => entity === removed)?.kind).toBe('delete');
      expect(changes.find(({ entity }) => entity === added)?.fields.stock.to).toBe(10);
      expect(await stock('a')).toEqual([10]);
    });
    expect(await stock('a', 'b', 'd')).toEqual([9, undefined, 10]);
  });

  it('refreshes an aggregate in place, children too, dropping its edits', async () => {
    const { id } = await run(() => {
      const order = new Order([new Line('a'), new Line('b')]);
      return (shop.orders.add(order), order);
    });
    await run(async (uow) => {
      const order = await shop.orders.get(id);
      const [, kept] = order.lines;
      order.status = 'dropped';
      await elsewhere(async () => (await shop.orders.get(id)).lines.splice(0, 1, new Line('c')));
      await uow.refresh(order);
      expect(order).toMatchObject({ status: 'open', version: 2 });
      expect(order.lines.map(({ productId }) => productId)).toEqual(['b', 'c']);
      expect(order.lines[0]).toBe(kept);
      kept.quantity = 4;
    });
    expect((await stored(Order, id))?.lines).toMatchObject([{ quantity: 4 }, { quantity: 1 }]);
  });

  it('says so when the aggregate to refresh is gone', () =>
    run(async (uow) => {
      const product = await shop.products.get('a');
      await elsewhere(async () => shop.products.remove(await shop.products.get('a')));
      await expect(uow.refresh(product)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    }));

  it('clears everything, keeping what was flushed', async () => {
    await run(async (uow) => {
      const product = await take('a');
      await uow.flush();
      await take('b');
      uow.clear();
      expect(await take('a')).not.toBe(product);
    });
    expect(await stock('a', 'b')).toEqual([8, 10]);
  });

  it('clears one class', async () => {
    const customer = new Customer('x@y');
    await run(async (uow) => {
      await take('a');
      shop.customers.add(customer);
      uow.clear(Product);
    });
    expect(await stock('a')).toEqual([10]);
    expect(await stored(Customer, customer.id)).toBeDefined();
  });

  it('writes the edits of a detached aggregate once it is attached again', async () => {
    const product = await run(async (uow) => {
      const taken = await take('a');
      return (uow.detach(taken), taken);
    });
    expect(await stock('a')).toEqual([10]);
    product.name = 'renamed';
    await run(async (uow) => {
      uow.attach(product);
      expect(await shop.products.get('a')).toBe(product);
    });
    expect(await stored(Product, 'a')).toMatchObject({ stock: 9, name: 'renamed' });
  });

  it('attaches with the version that was loaded, so a stale object conflicts', async () => {
    const product = await run(() => shop.products.get('a'));
    await run(() => take('a', 5));
    product.stock--;
    await expect(run((uow) => uow.attach(product))).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await stock('a')).toEqual([5]);
  });

  it('attaches an aggregate whose unit flushed it and rolled back', async () => {
    let product!: Product;
    const failing = run(async (uow) => {
      product = await take('a');
      await uow.flush();
      throw new Error('boom');
    });
    await failureOf(failing);
    await run((uow) => uow.attach(product));
    expect(await stored(Product, 'a')).toMatchObject({ stock: 9, version: 2 });
  });

  it('refuses to attach an object whose version it does not know', async () => {
    const made = Object.assign(new Product('a', 99), { version: 1 });
    for (const product of [made, await stored(Product, 'a')]) {
      await expect(run((uow) => uow.attach(product!))).rejects.toMatchObject({
        code: 'NOT_TRACKED',
        message: expect.stringContaining('expectedVersion'),
      });
    }
  });

  it('refuses to add again an aggregate that an earlier unit stored', async () => {
    const customer = new Customer('x@y');
    await add(customer);
    await expect(add(customer)).rejects.toMatchObject({ code: 'CONSTRAINT' });
  });

  it('refuses an aggregate of another live unit, and says what to do', () =>
    run(async () => {
      const product = await shop.products.get('a');
      const uses = [
        () => shop.ambit.current().attach(product),
        () => shop.products.add(product),
        () => shop.products.remove(product),
      ];
      for (const use of uses) {
        await expect(elsewhere(use)).rejects.toMatchObject({
          code: 'ALREADY_TRACKED',
          message: expect.stringContaining('Pass its id'),
        });
      }
    }));
}
