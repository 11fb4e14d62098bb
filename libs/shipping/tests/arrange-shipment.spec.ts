import { OrderPlaced, OrderWithdrawn } from '@desk/sales/contracts';
import {
  ArrangeShipmentHandler,
  CancelShipment,
  PrepareShipment,
} from '@desk/shipping/application';

describe('ArrangeShipment', () => {
  it('prepares and cancels the shipment of an order, unless the order is gone', async () => {
    const sent = [];
    const sales = { lockOrder: async (id) => id !== 'GONE' };
    const handler = new ArrangeShipmentHandler(sales, { execute: (command) => sent.push(command) });
    for (const orderId of ['A1', 'GONE']) {
      const sale = { orderId, fromVersion: 0, revenue: '1' };
      await handler.handle(new OrderPlaced(sale, new Date()));
      await handler.handle(new OrderWithdrawn(sale));
    }
    expect(sent).toStrictEqual([new PrepareShipment('A1'), new CancelShipment('A1')]);
  });
});
