import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { entities, failureOf, Line, Order, Product, useShop, useStore } from './stores.js';

setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc') as () => void;

describe('a unit that flushes and clears', () => {
  const shop = useShop('memory');

  it('lets go of the objects, and still takes back the keys of those that are kept', async () => {
    const kept = new Order([new Line('a')]);
    const addAndForget = async () => {
      const forgotten = new Order([new Line('a')]);
      [kept, forgotten].forEach((order) => shop.orders.add(order));
      return [new WeakRef(forgotten), new WeakRef(await shop.take('a'))];
    };
    const batch = shop.run(async (uow) => {
      const references = await addAndForget();
      await uow.flush();
      uow.clear();
      await new Promise(setImmediate);
      collectGarbage();
      throw references.map((reference) => reference.deref());
    });
    expect(await failureOf(batch)).toEqual([undefined, undefined]);
    expect([kept.id, kept.lines[0].id]).toEqual([undefined, undefined]);
  });
});

describe('strict mode', () => {
  const db = useStore('memory', { entities, ambit: { strict: true } });

  it('makes a late edit throw, unless the aggregate was detached', async () => {
    const [order, product] = [new Order([new Line('a')]), new Product('a')];
    await db.ambit.run(async (uow) => {
      db.ambit.repository(Order).add(order);
      db.ambit.repository(Product).add(product);
      await uow.flush();
      uow.detach(product);
    });
    expect(() => order.lines[0].quantity++).toThrow(/read only/);
    expect(() => order.lines.push(new Line('b'))).toThrow(/not extensible/);
    product.stock = 3;
    await db.ambit.run((uow) => uow.attach(product));
    expect((await db.ambit.read(() => db.ambit.repository(Product).get('a'))).stock).toBe(3);
  });
});
