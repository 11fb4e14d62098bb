import { ExpireOrder, ExpireOrderHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

async function open() {
  const sales = await openSales();
  const handler = new ExpireOrderHandler(sales.orders, sales.stock);
  return { ...sales, expire: (id) => sales.send(handler, new ExpireOrder(id)) };
}

describe('ExpireOrder', () => {
  it('releases the stock of an order that nobody confirmed, once', async () => {
    const { place, expire, stored, reserved } = await open();
    const id = await place();
    await expire(id);
    await expire(id);
    expect((await stored(id)).status).toBe('expired');
    expect(reserved).toEqual({ TEA: 0 });
  });

  it.each(['confirm', 'ship'])('leaves an order alone after %s', async (action) => {
    const { ambit, orders, place, expire, stored, reserved } = await open();
    const id = await place();
    await ambit.run(async () => (await orders.get(id))[action](new Date()));
    await expire(id);
    expect((await stored(id)).version).toBe(2);
    expect(reserved).toEqual({ TEA: 2 });
  });

  it('does nothing for an order that is gone', async () => {
    await expect((await open()).expire('GONE')).resolves.toBeUndefined();
  });
});
