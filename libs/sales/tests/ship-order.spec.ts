import { ShipOrder, ShipOrderHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

describe('ShipOrder', () => {
  it("hands the order to shipping, with the customer's address", async () => {
    const { orders, shipments, shipping, place, send, stored } = await openSales();
    const orderId = await place();
    await send(
      new ShipOrderHandler(orders, shipments),
      new ShipOrder(orderId, { carrier: 'Post' }),
    );
    expect((await stored(orderId)).status).toBe('shipped');
    expect(shipping).toMatchObject([
      ['confirm', { orderId, carrier: 'Post', recipient: { name: 'Café', city: 'Leeds' } }],
    ]);
  });

  it('refuses an order that was cancelled', async () => {
    const { ambit, orders, shipments, shipping, place, send } = await openSales();
    const id = await place();
    await ambit.run(async () => (await orders.get(id)).cancel(null, new Date()));
    await expect(send(new ShipOrderHandler(orders, shipments), new ShipOrder(id))).rejects.toThrow(
      'already cancelled',
    );
    expect(shipping).toEqual([]);
  });
});
