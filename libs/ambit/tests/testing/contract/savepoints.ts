import type { Shop } from '../shop-store.js';
import { Customer, Line, Order, Product } from '../shop.js';
import { failureOf, gate } from '../stores.js';

export function savepoints(shop: Shop): void {
  const { run, nested, add, stored, stock, take } = shop;
  const boom = new Error('boom');
  const undone = async (work: () => unknown) => {
    const failing = nested(async (uow) => {
      await work();
      await uow.flush();
      throw boom;
    });
    await expect(failing).rejects.toBe(boom);
  };

  it('undoes an edit, an add and a hook, and the outer unit commits the rest', async () => {
    const hooks: string[] = [];
    await run(async (uow) => {
      const product = await take('a');
      uow.afterCommit(() => hooks.push('outer'));
      await undone(async () => {
        await take('a', 5);
        shop.products.add(new Product('d'));
        uow.afterCommit(() => hooks.push('inner'));
      });
      expect(product.stock).toBe(9);
      expect(await shop.products.find('d')).toBeUndefined();
      await take('b');
    });
    expect(await stock('a', 'b', 'd')).toEqual([9, 9, undefined]);
    expect(hooks).toEqual(['outer']);
  });

  it('rewinds versions, so that a later edit does not conflict', async () => {
    const customer = new Customer('x@y');
    await add(customer);
    await run(async () => {
      const [product, versionless] = [await take('a'), await shop.customers.get(customer.id)];
      await undone(() => [product.stock--, (versionless.tier = 'gold')]);
      expect(product.version).toBe(2);
      product.stock -= 2;
      versionless.tier = 'silver';
    });
    expect(await stored(Product, 'a')).toMatchObject({ stock: 7, version: 3 });
    expect(await stored(Customer, customer.id)).toMatchObject({ tier: 'silver' });
  });

  it('rewinds collections, children and JSON in place', async () => {
    const order = new Order([new Line('a'), new Line('b')]);
    await add(order, Object.assign(new Product('d'), { details: { colours: ['red'] } }));
    await run(async (uow) => {
      const { lines } = await shop.orders.get(order.id);
      const [first, second] = lines;
      const { colours } = (await shop.products.get('d')).details!;
      await undone(() => {
        lines.splice(0, 1, new Line('c'));
        second.quantity = 7;
        colours.push('blue');
      });
      expect(lines[0]).toBe(first);
      expect([lines.length, second.quantity, colours]).toEqual([2, 1, ['red']]);
      expect(uow.changes()).toEqual([]);
    });
  });

  it('takes back generated keys, so that the objects can be added again', async () => {
    const order = new Order([new Line('a')]);
    await run(async () => {
      await undone(() => shop.orders.add(order));
      expect([order.id, order.lines[0].id]).toEqual([undefined, undefined]);
      shop.orders.add(order);
    });
    expect((await stored(Order, order.id))?.lines).toHaveLength(1);
  });

  it('leaves what it attached or added as it was handed in, so a second try does not double an edit', async () => {
    const [attached, added] = [await run(() => shop.products.get('a')), new Product('d')];
    const { stock: initial } = added;
    await run(async (uow) => {
      const attempt = async () => {
        uow.attach(attached);
        shop.products.add(added);
        for (const product of [attached, added]) product.stock--;
        await uow.flush();
        uow.detach(attached);
        uow.attach(attached);
      };
      await undone(() => nested(attempt));
      expect(attached).toMatchObject({ stock: 10, version: 1 });
      await nested(attempt);
    });
    expect(await stock('a', 'd')).toEqual([9, initial - 1]);
  });

  it('brings back an aggregate that it removed', async () => {
    await run(async () => {
      const product = await shop.products.get('a');
      await undone(() => shop.products.remove(product));
      expect(await take('a')).toBe(product);
    });
    expect(await stock('a')).toEqual([9]);
  });

  it('evicts what it loaded', () =>
    run(async () => {
      let inner!: Product;
      await undone(async () => (inner = await take('a')));
      const outer = await shop.products.get('a');
      expect(outer).not.toBe(inner);
      expect(outer.stock).toBe(10);
    }));

  it('flushes on exit, so that its caller can recover from a constraint', async () => {
    await run(async () => {
      const adding = nested(() => shop.products.add(new Product('a')));
      await expect(adding).rejects.toMatchObject({ code: 'CONSTRAINT' });
      await take('a');
    });
    expect(await stock('a')).toEqual([9]);
  });

  it('flushes on entry, so that a fault of the outer scope is not taken for its own', async () => {
    const outer = run(async () => {
      shop.products.add(new Product('a'));
      await failureOf(nested(() => take('b')));
    });
    await expect(outer).rejects.toMatchObject({ code: 'ROLLBACK_ONLY' });
  });

  it('contains the failure of a scope that joined it', async () => {
    await run(async () => {
      const catching = nested(() => take('a').then(() => failureOf(run(() => take('x')))));
      await expect(catching).rejects.toMatchObject({ code: 'ROLLBACK_ONLY' });
      await take('b');
    });
    expect(await stock('a', 'b')).toEqual([10, 9]);
  });

  it('undoes one level at a time, and an inner success with its outer failure', async () => {
    await run(async () => {
      await nested(async () => {
        await take('a');
        await undone(() => take('a', 2));
      });
      await undone(() => nested(() => take('b')));
    });
    expect(await stock('a', 'b')).toEqual([9, 10]);
  });

  it('keeps the work of one sibling when another, started with it, fails', async () => {
    await run(async () => {
      await shop.products.getMany(['a', 'b']);
      await Promise.all([
        nested(() => take('a')),
        undone(() => take('a', 3)),
        nested(() => take('b')),
      ]);
    });
    expect(await stock('a', 'b')).toEqual([9, 9]);
  });

  it('refuses a call from the outer scope while it is open', async () => {
    await run(async () => {
      const [entered, finish] = [gate(), gate()];
      const inner = undone(() => (entered.open(), finish.opened));
      await entered.opened;
      await expect(take('a')).rejects.toMatchObject({ code: 'SCOPE_BUSY' });
      expect(() => shop.products.add(new Product('d'))).toThrow(/nested scope/);
      finish.open();
      await inner;
      await take('b');
    });
    expect(await stock('a', 'b', 'd')).toEqual([10, 9, undefined]);
  });

  it('refuses a call that lands after it was rolled back', async () => {
    await run(async () => {
      const over = gate();
      let late!: Promise<any>;
      await undone(() => void (late = failureOf(over.opened.then(() => take('a')))));
      over.open();
      expect((await late).code).toBe('SCOPE_ENDED');
    });
    expect(await stock('a')).toEqual([10]);
  });

  it('runs its own after-rollback hooks, and not those of the unit', async () => {
    const hooks: unknown[] = [];
    await run(async (uow) => {
      uow.afterRollback(() => hooks.push('outer'));
      await undone(() => uow.afterRollback((error) => hooks.push(error)));
    });
    expect(hooks).toEqual([boom]);
  });

  shop.itWithConnections('gives up the locks that it took', async () => {
    const outer = run(async () => {
      const product = await shop.products.get('a');
      await undone(() => shop.products.get('a', { lock: 'update' }));
      await shop.elsewhere(() => take('a'));
      product.stock--;
    });
    await expect(outer).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await stock('a')).toEqual([9]);
  });
}
