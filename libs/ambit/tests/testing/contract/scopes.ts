import { AmbitError, UnitOfWork } from 'ambit-uow';
import type { Shop } from '../shop-store.js';
import { Line, Order, Product } from '../shop.js';
import { failureOf, gate } from '../stores.js';

export function scopes(shop: Shop): void {
  const { run, add, stock, take } = shop;
  const boom = new Error('boom');

  it('rolls back, flushed work too, and throws the error as it was', async () => {
    const failing = run(async (uow) => {
      await take('a');
      await uow.flush();
      await take('b');
      throw boom;
    });
    await expect(failing).rejects.toBe(boom);
    expect(await stock('a', 'b')).toEqual([10, 10]);
  });

  it('says how to open a scope when there is none', async () => {
    const error = await failureOf(shop.products.get('a'));
    expect(error).toBeInstanceOf(AmbitError);
    expect(error).toMatchObject({
      code: 'NO_SCOPE',
      message: expect.stringContaining('ambit.run'),
    });
    expect(() => shop.ambit.current()).toThrow(/ambit\.run/);
    expect(() => shop.products.add(new Product('d'))).toThrow(/ambit\.run/);
  });

  it('keeps interleaved units apart', async () => {
    const outcomes = await Promise.allSettled(
      ['a', 'b', 'c'].map((id) =>
        run(async (uow) => {
          await take(id);
          await new Promise(setImmediate);
          expect(shop.ambit.current()).toBe(uow);
          if (id === 'b') throw boom;
        }),
      ),
    );
    expect(outcomes.map(({ status }) => status)).toEqual(['fulfilled', 'rejected', 'fulfilled']);
    expect(await stock('a', 'b', 'c')).toEqual([9, 10, 9]);
  });

  it('dooms the unit when a joined scope throws, even if that is caught', async () => {
    const catching = run(async () => {
      await take('a');
      await failureOf(run(() => Promise.reject(boom)));
      await failureOf(run(() => Promise.reject(new Error('second'))));
    });
    const error = await failureOf(catching);
    expect(error.code).toBe('ROLLBACK_ONLY');
    expect(error.cause).toBe(boom);
    expect(await stock('a')).toEqual([10]);
  });

  it('dooms the unit when a failed flush is caught', async () => {
    const catching = run(async (uow) => {
      await take('b');
      const twin = new Product('a');
      shop.products.add(twin);
      await failureOf(uow.flush());
    });
    await expect(catching).rejects.toMatchObject({
      code: 'ROLLBACK_ONLY',
      cause: { code: 'CONSTRAINT' },
    });
    expect(await stock('b')).toEqual([10]);
  });

  it('refuses every call that lands after the unit ended', async () => {
    const ended = gate();
    const late: Promise<any>[] = [];
    await run((uow) => {
      const calls = [
        () => shop.products.add(new Product('d')),
        () => take('a'),
        () => run(() => take('a')),
        () => uow.flush(),
        () => uow.afterCommit(() => undefined),
        () => shop.ambit.current(),
      ];
      late.push(...calls.map((call) => failureOf(ended.opened.then<unknown>(call))));
    });
    ended.open();
    expect((await Promise.all(late)).map(({ code }) => code)).toEqual(
      late.map(() => 'SCOPE_ENDED'),
    );
    expect(await stock('a', 'd')).toEqual([10, undefined]);
  });

  it('does not hand out an aggregate whose load nobody awaited', async () => {
    let late!: Promise<any>;
    await run(() => void (late = failureOf(take('a'))));
    expect((await late).code).toBe('SCOPE_ENDED');
    expect(await stock('a')).toEqual([10]);
  });

  it('does not commit half of a joined scope that nobody awaited', async () => {
    const [halfway, ended] = [gate(), gate()];
    let inner!: Promise<any>;
    const outer = run(async () => {
      const work = async () => {
        await take('a');
        halfway.open();
        await ended.opened;
        await take('b');
      };
      inner = failureOf(run(work));
      await halfway.opened;
    });
    await expect(outer).rejects.toMatchObject({ code: 'SCOPE_BUSY' });
    ended.open();
    expect((await inner).code).toBe('SCOPE_ENDED');
    expect(await stock('a', 'b')).toEqual([10, 10]);
  });

  it('gives frozen aggregates in a read scope, and refuses to write there', async () => {
    const order = new Order([new Line('a')]);
    await add(order);
    await shop.ambit.read(async (uow) => {
      const loaded = await shop.orders.get(order.id);
      expect(() => (loaded.status = 'paid')).toThrow(/read only/);
      expect(() => loaded.lines.pop()).toThrow(/Cannot delete/);
      expect(() => loaded.lines[0].quantity++).toThrow(/read only/);
      const writes = [
        async () => shop.orders.add(new Order()),
        async () => shop.orders.remove(loaded),
        () => shop.orders.get(order.id, { lock: 'update' }),
        () => uow.flush(),
        () => run(() => take('a')),
      ];
      for (const write of writes)
        await expect(write()).rejects.toMatchObject({ code: 'READ_ONLY' });
    });
  });

  it('shows a read scope inside a unit what that unit has changed', () =>
    run(async () => {
      const tracked = await take('a');
      const seen = await shop.ambit.read(() => shop.products.get('a'));
      expect(seen.stock).toBe(9);
      expect([Object.isFrozen(seen), Object.isFrozen(tracked)]).toEqual([true, false]);
    }));

  shop.itWithConnections('keeps a read scope on one snapshot when asked to', async () => {
    const stockAround = (snapshot: boolean) =>
      shop.ambit.read(
        async () => {
          const before = await shop.products.get('a');
          await shop.elsewhere(() => Promise.all([take('a'), take('b')]));
          return before.stock - (await shop.products.get('b')).stock;
        },
        { snapshot },
      );
    expect([await stockAround(true), await stockAround(false)]).toEqual([0, 1]);
  });

  it('runs a decorated method, and a wrapped function, in a unit', async () => {
    class Stockroom {
      size = 2;

      @UnitOfWork({ ambit: () => shop.ambit })
      async move(from: string, to: string) {
        await take(from, this.size);
        return (await take(to, -this.size)).stock;
      }
    }
    expect(await new Stockroom().move('a', 'b')).toBe(12);
    await expect(new Stockroom().move('a', 'x')).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await shop.ambit.wrap(take)('c', 4);
    expect(await stock('a', 'b', 'c')).toEqual([8, 12, 6]);
  });

  it.each([
    { retries: 3 },
    { retry: -1 },
    { retry: { retries: 1.5 } },
    { propagation: 'new' },
    { isolation: 'snapshot' },
    { timeout: 0 },
    { timeout: '5' },
    { signal: {} },
  ])('refuses the options %j before it runs anything', async (options: any) => {
    const running = run(() => Promise.reject(boom), options);
    await expect(running).rejects.toMatchObject({ code: 'INVALID_OPTION' });
  });
}
