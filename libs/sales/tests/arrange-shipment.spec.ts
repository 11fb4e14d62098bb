import { OrderPlaced, OrderWithdrawn } from '@desk/sales/domain';
import { ArrangeShipmentHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

describe('ArrangeShipment', () => {
  it('prepares and cancels the shipment of an order, unless the order is gone', async () => {
    const { ambit, orders, shipments, shipping, place } = await openSales();
    const handler = new ArrangeShipmentHandler(orders, shipments);
    const id = await place();
    for (const orderId of [id, 'GONE']) {
      const sale = { orderId, fromVersion: 0, revenue: '1' };
      await ambit.run(() => handler.handle(new OrderPlaced(sale, new Date())));
      await ambit.run(() => handler.handle(new OrderWithdrawn(sale)));
    }
    expect(shipping).toEqual([
      ['prepare', id],
      ['cancel', id],
    ]);
  });
});
