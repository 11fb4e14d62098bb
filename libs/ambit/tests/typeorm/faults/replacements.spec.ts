import { describeOnServer } from '@tools/postgres';
import { sqlKind, useStore } from '@ambit/testing/stores';
import { EntitySchema } from 'typeorm';

class Basket {
  constructor(
    public id: number,
    public lines: Line[],
    public stock = 10,
  ) {}
}

class Line {
  declare gift?: Basket;

  constructor(
    public sku: string,
    public price = 5,
  ) {}
}

const entities = [
  new EntitySchema<any>({
    name: 'Basket',
    target: Basket,
    columns: {
      id: { type: 'int', primary: true },
      stock: { type: 'int' },
      version: { type: 'int', version: true },
    },
    relations: {
      lines: { type: 'one-to-many', target: 'Line', inverseSide: 'basket', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Line',
    target: Line,
    columns: {
      basketId: { type: 'int', primary: true },
      sku: { type: 'text', primary: true },
      price: { type: 'int', update: false },
    },
    relations: {
      basket: {
        type: 'many-to-one',
        target: 'Basket',
        inverseSide: 'lines',
        joinColumn: { name: 'basketId' },
        onDelete: 'CASCADE',
      },
      gift: { type: 'many-to-one', target: 'Basket' },
    },
  }),
];

function useBaskets(kind) {
  const db = useStore(kind, { entities });
  const run = (work) => db.ambit.run(() => work(db.ambit.repository(Basket)));
  beforeEach(() => run((baskets) => baskets.add(new Basket(1, [new Line('a'), new Line('b')]))));
  return { db, run, lines: () => db.sql('select sku, price, "giftId" from line order by sku') };
}

describe('a replacement under the same key', () => {
  const { run, lines } = useBaskets(sqlKind);

  it.each([
    ['new', () => [new Line('a'), new Line('c')], ['a', 'c']],
    ['the old', (old) => [...old.lines], ['a', 'b']],
  ])('of a root keeps %s children', async (_, linesOf, skus) => {
    await run(async (baskets) => {
      const old = await baskets.get(1);
      baskets.remove(old);
      baskets.add(new Basket(1, linesOf(old)));
    });
    expect((await lines()).map(({ sku }) => sku)).toEqual(skus);
  });

  it("of a child has none of the old one's values", async () => {
    await run(async (baskets) => {
      const other = new Basket(2, []);
      baskets.add(other);
      (await baskets.get(1)).lines[0].gift = other;
    });
    await run(async (baskets) => ((await baskets.get(1)).lines = [new Line('a', 99)]));
    expect(await lines()).toEqual([{ sku: 'a', price: 99, giftId: null }]);
  });
});

describeOnServer('a lock after SQL that left the version alone', () => {
  const { db, run } = useBaskets('postgres');

  it.each([
    ['update basket set stock = 3', { stock: 3, lines: [{}, {}] }],
    [`insert into line values (1, 'c', 1)`, { stock: 10, lines: [{}, {}, { sku: 'c' }] }],
  ])('brings the object up to date with %j', async (sql, fresh) => {
    await run(async (baskets) => {
      const basket = await baskets.get(1);
      await db.sql(sql);
      await baskets.get(1, { lock: 'update' });
      expect(basket).toMatchObject(fresh);
    });
  });

  it('is a conflict if the root was edited', async () => {
    const stale = run(async (baskets) => {
      (await baskets.get(1)).stock--;
      await db.sql('update basket set stock = 3');
      await baskets.get(1, { lock: 'update' });
    });
    await expect(stale).rejects.toMatchObject({ code: 'CONFLICT' });
  });
});
