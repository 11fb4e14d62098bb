import fc from 'fast-check';
import { AmendOrder, AmendOrderHandler } from '@desk/sales/application';
import { openSales } from './sales.js';

const line = (productId, quantity) => ({ productId, quantity });

async function open() {
  const sales = await openSales();
  const handler = new AmendOrderHandler(sales.orders, sales.stock);
  const id = await sales.place([line('TEA', 2), line('JAM', 5)]);
  const amend = (lines, options?) => sales.send(handler, new AmendOrder(id, lines, options));
  return { ...sales, amend, order: () => sales.stored(id) };
}

describe('AmendOrder', () => {
  it("keeps the price of what was ordered, and adds the rest at today's", async () => {
    const { amend, order, prices } = await open();
    Object.assign(prices, { TEA: '9.99', NUT: '8.00' });
    await amend([line('NUT', 1), line('TEA', 3)]);
    const { lines } = await order();
    expect(lines.map((each) => [each.position, each.quantity, String(each.unitPrice)])).toEqual([
      [1, 3, '4.50'],
      [3, 1, '8.00'],
    ]);
  });

  it('refuses an edit of an older version', async () => {
    const { amend, order } = await open();
    await amend([line('TEA', 3)], { expectedVersion: 1 });
    await expect(amend([line('TEA', 9)], { expectedVersion: 1 })).rejects.toMatchObject({
      reason: 'expected-version',
    });
    expect((await order()).lines).toMatchObject([{ quantity: 3 }]);
  });

  it('writes nothing when the lines are the same', async () => {
    const { amend, order } = await open();
    await amend([line('JAM', 5), line('TEA', 2)]);
    expect((await order()).version).toBe(1);
  });

  it('always holds exactly the stock that its lines need', async () => {
    const { amend, order, reserved } = await open();
    const anyLine = fc.record({
      productId: fc.constantFrom('TEA', 'JAM', 'NUT'),
      quantity: fc.integer({ min: 1, max: 9 }),
    });
    const units = (lines, id) =>
      lines.reduce((sum, each) => sum + (each.productId === id ? each.quantity : 0), 0);
    await fc.assert(
      fc.asyncProperty(fc.array(anyLine, { minLength: 1, maxLength: 5 }), async (wanted) => {
        await amend(wanted);
        const { lines } = await order();
        for (const id of ['TEA', 'JAM', 'NUT']) {
          expect([units(lines, id), reserved[id] ?? 0]).toEqual(Array(2).fill(units(wanted, id)));
        }
      }),
      { seed: 1 },
    );
  });
});
