import type { EntityManager, EntityTarget, ObjectLiteral } from 'typeorm';
import { chunksOf, flatOrders, Order, OrderLine, Product } from '../setup/shop.js';
import { compete } from './contender.js';
import { typeOrmShop } from './typeorm-shop.js';

async function insert(
  manager: EntityManager,
  target: EntityTarget<ObjectLiteral>,
  rows: ObjectLiteral[],
  overwrite?: string[],
): Promise<void> {
  for (const chunk of chunksOf(rows)) {
    const builder = manager
      .createQueryBuilder()
      .insert()
      .into(target)
      .values(chunk)
      .updateEntity(false);
    await (overwrite ? builder.orUpdate(overwrite, ['id']) : builder).execute();
  }
}

// An upsert is TypeORM's one way to give many rows each a value of its own in one statement.
compete((url, related) =>
  typeOrmShop(url, related, {
    products: (manager, changed) =>
      insert(
        manager,
        Product,
        changed.map((product) => ({ ...product, version: product.version + 1 })),
        ['stock', 'version'],
      ),
    async orders(manager, baskets, products) {
      const { orders, lines } = flatOrders(baskets, products);
      await insert(manager, Order, orders);
      await insert(
        manager,
        OrderLine,
        lines.map((line) => Object.assign(line, { order: { id: line.orderId } })),
      );
    },
  }),
);
