import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { Customer, Money, Order, TaxByCountry } from '@desk/sales/domain';
import { salesEntities } from '@desk/sales/infrastructure';
import { PlaceOrder, PlaceOrderHandler } from '@desk/sales/application';

export type Sales = Awaited<ReturnType<typeof openSales>>;

/** Sales on the in-memory store, with a customer `CAFE`, and stand-ins for the other contexts. */
export async function openSales() {
  const ambit = await createAmbit({
    databases: { main: memory({ entities: salesEntities }) },
    strict: true,
    unloaded: 'throw',
  });
  const customers = ambit.repository<Customer, string>(Customer);
  const orders = ambit.repository<Order, string>(Order);
  const address = { city: 'Leeds', country: 'UK' };
  await ambit.run(() => customers.add(Customer.register({ id: 'CAFE', name: 'Café', address })));

  const prices = { TEA: '4.50', JAM: '3.00', NUT: '7.25' };
  const reserved: Record<string, number> = {};
  const stock = {
    reserve: async (items) =>
      items.map((item) => {
        if (!(item.productId in prices)) throw new Error(`No ${item.productId} in stock`);
        reserved[item.productId] = (reserved[item.productId] ?? 0) + item.quantity;
        return {
          ...item,
          description: item.productId,
          unitPrice: Money.of(prices[item.productId]),
        };
      }),
    release: async (items) => items.forEach((item) => (reserved[item.productId] -= item.quantity)),
  };
  const shipping: unknown[][] = [];
  const shipments = { confirm: async (dispatch) => void shipping.push(['confirm', dispatch]) };

  let lastId = 0;
  const ids = { next: () => `ID${++lastId}` };
  const tax = new TaxByCountry({ UK: '0.2' });
  const placeOrder = new PlaceOrderHandler(customers, orders, ids, stock, tax, { holdSeconds: 60 });
  const send = (handler, command) => ambit.run(() => handler.execute(command));

  return {
    ...{ ambit, customers, orders, prices, stock, reserved, shipments, shipping, placeOrder, send },
    place: (lines = [{ productId: 'TEA', quantity: 2 }]): Promise<string> =>
      send(placeOrder, new PlaceOrder({ customerId: 'CAFE', lines })),
    stored: (id: string) => ambit.read(() => orders.get(id)),
  };
}
