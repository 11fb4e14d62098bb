import { DataSource, In, LessThanOrEqual, type EntityManager } from 'typeorm';
import { entitiesOf } from '../setup/mappings.js';
import { Customer, isRestocked, Order, Product, takeStock, type Basket } from '../setup/shop.js';
import { POOL_SIZE, type Contender } from './contender.js';

/** How a TypeORM contender writes. */
export interface Writer {
  products(manager: EntityManager, changed: Product[]): Promise<unknown>;
  orders(
    manager: EntityManager,
    baskets: readonly Basket[],
    products?: Product[],
  ): Promise<unknown>;
}

export async function typeOrmShop(
  url: string,
  related: boolean,
  write: Writer,
): Promise<Partial<Contender>> {
  const dataSource = await new DataSource({
    type: 'postgres',
    url,
    entities: entitiesOf(related),
    poolSize: POOL_SIZE,
  }).initialize();
  const place = (basket: Basket, locked: boolean): Promise<void> =>
    dataSource.transaction(async (manager) => {
      await manager.findOneByOrFail(Customer, { id: basket.customerId });
      const lock = locked
        ? ({ order: { id: 'ASC' }, lock: { mode: 'for_no_key_update' } } as const)
        : {};
      const products = await manager.find(Product, {
        where: { id: In([...basket.productIds]) },
        ...lock,
      });
      products.forEach(takeStock);
      await write.products(manager, products);
      await write.orders(manager, [basket], products);
    });
  return {
    command: (basket) => place(basket, false),
    hot: (basket) => place(basket, true),
    insert: (baskets) => dataSource.transaction((manager) => write.orders(manager, baskets)),
    update: () =>
      dataSource.transaction(async (manager) => {
        const changed = (await manager.find(Product)).filter(isRestocked);
        for (const product of changed) product.stock += 1;
        await write.products(manager, changed);
      }),
    read: () => dataSource.manager.find(Order, { relations: { lines: true } }),
    include: (count) =>
      dataSource.manager.find(Order, {
        where: { id: LessThanOrEqual(count) },
        relations: { customer: true, lines: { product: true } },
      }),
  };
}
