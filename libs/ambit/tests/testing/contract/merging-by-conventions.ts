import { Column, Entity, ManyToOne, OneToMany, PrimaryColumn } from 'typeorm';
import { failureOf, useStore } from '../stores.js';
import type { StoreKind, TestStoreOptions } from '../stores.js';

@Entity()
class Cart {
  @PrimaryColumn('int') id!: number;
  @OneToMany(() => Item, (item) => item.cart, { cascade: true }) items!: Item[];
}

@Entity()
class Item {
  @PrimaryColumn('int') id!: number;
  @Column('int') quantity!: number;
  @ManyToOne(() => Cart, (cart) => cart.items) cart!: Cart;
}

/** `merge` of an inverse side that cascades, whose members are aggregates of their own. */
export function mergingByConventions(kind: StoreKind, options: TestStoreOptions): void {
  const db = useStore(kind, { ...options, entities: [Cart, Item], conventions: 'typeorm' });
  const merge = (id: number, items: object[], rules?: any) =>
    db.ambit.run((uow) => uow.merge(Cart, { id, items }, rules));
  const stored = () =>
    db.ambit.read(async () => {
      const carts = await db.ambit.repository(Cart).getMany([1, 2], { include: ['items'] });
      return carts.map(({ items }) => items.map(({ id, quantity }) => `${id}×${quantity}`));
    });

  beforeEach(async () => {
    for (const id of [1, 2]) await merge(id, [{ id, quantity: 1 }]);
  });

  it('edits and adds members under a rule for their fields', async () => {
    const items = [1, 3].map((id) => ({ id, quantity: 5 }));
    await merge(1, items, { items: { quantity: true } });
    expect(await stored()).toEqual([['1×5', '3×5'], ['2×1']]);
  });

  it.each([[{ id: 2 }], [{ id: 2, quantity: 9 }]])(
    "refuses another holder's member %j under that rule",
    async (theirs) => {
      const refused = await failureOf(merge(1, [{ id: 1 }, theirs], { items: { quantity: true } }));
      expect(refused).toMatchObject({
        code: 'INVALID_VALUE',
        issues: [{ path: ['items', 1, 'cart'] }],
      });
      expect(await stored()).toEqual([['1×1'], ['2×1']]);
    },
  );

  it.each([[undefined], [{ items: true }], [{ items: { cart: true } }]])(
    'moves it under the rules %j',
    async (rules) => {
      await merge(1, [{ id: 1 }, { id: 2 }], rules);
      expect(await stored()).toEqual([['1×1', '2×1'], []]);
    },
  );
}
