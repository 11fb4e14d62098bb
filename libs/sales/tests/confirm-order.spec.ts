import { ConfirmOrder, ConfirmOrderHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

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
