import { createAmbit, type Ambit } from 'ambit-uow';
import type { LoadOptions } from 'ambit-uow/domain';
import { postgres } from 'ambit-uow/typeorm';
import { entitiesOf } from '../setup/mappings.js';
import { Customer, Order, orderOf, Product, takeStock, type Basket } from '../setup/shop.js';
import { POOL_SIZE } from './contender.js';

export function openAmbit(url: string, related = false): Promise<Ambit> {
  const entities = entitiesOf(related);
  return createAmbit({ databases: { main: postgres({ url, entities, poolSize: POOL_SIZE }) } });
}

/** The body of the command's handler. */
export function orderPlacer(
  ambit: Ambit,
  options?: LoadOptions,
): (basket: Basket) => Promise<void> {
  const customers = ambit.repository(Customer);
  const products = ambit.repository(Product);
  const orders = ambit.repository(Order);
  return async (basket) => {
    const [, wanted] = await Promise.all([
      customers.get(basket.customerId),
      products.getMany(basket.productIds, options),
    ]);
    wanted.forEach(takeStock);
    orders.add(orderOf(basket, wanted));
  };
}
