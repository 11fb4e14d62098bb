import { allOf } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { isRestocked, Order, orderOf, Product } from '../setup/shop.js';
import { openAmbit, orderPlacer } from './ambit-shop.js';
import { compete } from './contender.js';

const ordersWithLines = from(Order).select((order) => ({
  id: order.id,
  customerId: order.customerId,
  placedAt: order.placedAt,
  status: order.status,
  version: order.version,
  lines: order.lines.select(({ id, productId, quantity, unitPrice }) => ({
    id,
    productId,
    quantity,
    unitPrice,
  })),
}));

compete(async (url, related) => {
  const ambit = await openAmbit(url, related);
  const products = ambit.repository(Product);
  const orders = ambit.repository(Order);
  const place = orderPlacer(ambit);
  const placeLocked = orderPlacer(ambit, { lock: 'update' });
  return {
    command: (basket) => ambit.run(() => place(basket), { retry: 10 }),
    hot: (basket) => ambit.run(() => placeLocked(basket)),
    insert: (baskets) => ambit.run(() => baskets.forEach((basket) => orders.add(orderOf(basket)))),
    update: () =>
      ambit.run(async () => {
        for (const product of await products.matching(allOf()))
          if (isRestocked(product)) product.stock += 1;
      }),
    read: () => ambit.read(() => ordersWithLines.all()),
    include: (count) =>
      ambit.run(() =>
        orders.matching((order) => order.id.lte(count), { include: ['customer', 'lines.product'] }),
      ),
    updateWhere: () =>
      ambit.run((uow) =>
        uow.updateWhere(
          Product,
          (product) => product.stock.gt(0),
          (product) => ({ stock: product.stock.plus(5) }),
        ),
      ),
    upsert: (list) => ambit.run((uow) => uow.upsert(list)),
  };
});
