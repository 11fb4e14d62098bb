import {
  ReleaseStock,
  ReleaseStockHandler,
  ReserveStock,
  ReserveStockHandler,
} from '@desk/inventory/application';
import { openInventory } from './inventory.js';

const item = (productId, quantity) => ({ productId, quantity });

async function open() {
  const inventory = await openInventory();
  const reserve = (...items) => inventory.send(ReserveStockHandler, new ReserveStock(items));
  return { ...inventory, reserve };
}

describe('ReserveStock', () => {
  it('takes the stock until it is released, and gives the price', async () => {
    const { reserve, send, stock } = await open();
    expect(await reserve(item('TEA', 2))).toEqual([
      { productId: 'TEA', name: 'TEA', unitPrice: '4.50' },
    ]);
    expect(await stock('TEA')).toEqual([3]);
    await send(ReleaseStockHandler, new ReleaseStock([item('TEA', 2)]));
    expect(await stock('TEA')).toEqual([5]);
  });

  it('reserves nothing when the lines of one product add up to more than it has', async () => {
    const { reserve, stock } = await open();
    await expect(reserve(item('JAM', 1), item('TEA', 3), item('TEA', 3))).rejects.toMatchObject({
      facts: { productId: 'TEA', requested: 6, available: 5 },
    });
    expect(await stock('JAM', 'TEA')).toEqual([5, 5]);
  });

  it('names a product that does not exist', async () => {
    await expect((await open()).reserve(item('GOLD', 1))).rejects.toThrow('no product GOLD');
  });

  it('never sells a unit twice', async () => {
    const { reserve, stock } = await open();
    const outcomes = await Promise.allSettled(
      Array.from({ length: 8 }, () => reserve(item('TEA', 1))),
    );
    expect(outcomes.filter(({ status }) => status === 'fulfilled')).toHaveLength(5);
    expect(await stock('TEA')).toEqual([0]);
  });
});
