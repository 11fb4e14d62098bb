import { CancelOrder, CancelOrderHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

describe('CancelOrder', () => {
  it('keeps the reason, and releases the stock once', async () => {
    const { orders, stock, reserved, place, send, stored } = await openSales();
    const handler = new CancelOrderHandler(orders, stock);
    const id = await place();
    await send(handler, new CancelOrder(id, 'Duplicate'));
    await expect(send(handler, new CancelOrder(id))).rejects.toThrow('already cancelled');
    expect(await stored(id)).toMatchObject({
      status: 'cancelled',
      cancellationReason: 'Duplicate',
    });
    expect(reserved).toEqual({ TEA: 0 });
  });

  it('leaves the order open when its stock cannot be released', async () => {
    const { orders, stock, place, send, stored } = await openSales();
    const id = await place();
    stock.release = () => Promise.reject(new Error('Inventory is down'));
    await expect(send(new CancelOrderHandler(orders, stock), new CancelOrder(id))).rejects.toThrow(
      'down',
    );
    expect((await stored(id)).status).toBe('placed');
  });
});
