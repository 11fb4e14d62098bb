import { openSales } from '../../test/sales.js';
import { ConfirmOrder } from './confirm-order.command.js';
import { ConfirmOrderHandler } from './confirm-order.handler.js';

describe('ConfirmOrder', () => {
  it('stops the clock, once', async () => {
    const { orders, place, send, stored } = await openSales();
    const handler = new ConfirmOrderHandler(orders);
    const id = await place();
    await send(handler, new ConfirmOrder(id));
    expect(await stored(id)).toMatchObject({ status: 'confirmed', expiresAt: null });
    await expect(send(handler, new ConfirmOrder(id))).rejects.toThrow('already confirmed');
  });
});
