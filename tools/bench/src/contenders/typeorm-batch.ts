import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import { linesOf, Order, OrderLine, PLACED_AT, Product } from '../setup/shop.js';
import { compete } from './contender.js';
import { typeOrmShop } from './typeorm-shop.js';

const CHUNK = 1_000;

async function insert(
  manager: EntityManager,
  target: EntityTarget<ObjectLiteral>,
  rows: ObjectLiteral[],
  overwrite?: string[],
): Promise<void> {
  for (let start = 0; start < rows.length; start += CHUNK) {
    const builder = manager
      .createQueryBuilder()
      .insert()
      .into(target)
      .values(rows.slice(start, start + CHUNK))
      .updateEntity(false);
    await (overwrite ? builder.orUpdate(overwrite, ['id']) : builder).execute();
  }
}

// An upsert is TypeORM's one way to give many rows each a value of its own in one statement.
compete((url) =>
  typeOrmShop(url, {
    products: (manager, changed) =>
      insert(
        manager,
        Product,
        changed.map((product) => ({ ...product, version: product.version + 1 })),
        ['stock', 'version'],
      ),
    async orders(manager, baskets, products) {
      await insert(
        manager,
        Order,
        baskets.map(({ id, customerId }) => ({
          id,
          customerId,
          placedAt: PLACED_AT,
          status: 'placed',
        })),
      );
      await insert(
        manager,
        OrderLine,
        baskets.flatMap((basket) =>
          linesOf(basket, products).map((line) => ({ ...line, order: { id: basket.id } })),
        ),
      );
    },
  }),
);
