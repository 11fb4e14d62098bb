import { OrderPlaced } from '@desk/sales/domain';
import { PlaceOrder } from '@desk/sales/application';
import { openSales } from './sales.js';

const lines = [{ productId: 'TEA', quantity: 3, discount: '0.1' }];

describe('PlaceOrder', () => {
  it("reserves the stock, at today's prices and the tax of the customer's country", async () => {
    const sales = await openSales();
    const order = await sales.stored(await sales.place(lines));
    expect([order.total, order.taxRate].map(String)).toEqual(['12.15', '0.2']);
    expect(order.expiresAt.getTime() - order.placedAt.getTime()).toBe(60_000);
    expect(sales.reserved).toEqual({ TEA: 3 });
  });

  it('announces the order', async () => {
    const sales = await openSales();
    const heard = [];
    sales.ambit.on(OrderPlaced, ({ sale }) => heard.push(sale));
    const orderId = await sales.place(lines);
    expect(heard).toMatchObject([{ orderId, revenue: '12.15', fromVersion: 0 }]);
  });

  it('adds a new customer with the order', async () => {
    const { ambit, customers, placeOrder, send, stored } = await openSales();
    const id = await send(placeOrder, new PlaceOrder({ newCustomer: { name: 'Deli' }, lines }));
    const { customerId } = await stored(id);
    expect(await ambit.read(() => customers.get(customerId))).toMatchObject({ name: 'Deli' });
  });

  it('adds no customer when the order fails', async () => {
    const { ambit, customers, placeOrder, send } = await openSales();
    const order = { newCustomer: { name: 'Deli' }, lines: [{ productId: 'GOLD', quantity: 1 }] };
    await expect(send(placeOrder, new PlaceOrder(order))).rejects.toThrow('No GOLD');
    expect(await ambit.read(() => customers.count())).toBe(1);
  });

  it('refuses a customer that does not exist', async () => {
    const { placeOrder, send } = await openSales();
    await expect(
      send(placeOrder, new PlaceOrder({ customerId: 'X', lines })),
    ).rejects.toMatchObject({
      code: 'UNKNOWN_CUSTOMER',
    });
  });
});
