import { Product } from '@desk/inventory/domain';
import { Restock, RestockHandler } from '@desk/inventory/application';
import { openInventory } from './inventory.js';

describe('Restock', () => {
  it('adds to the stock, up to its limit', async () => {
    const { send, stock } = await openInventory();
    await send(RestockHandler, new Restock('TEA', 7));
    await expect(send(RestockHandler, new Restock('TEA', Product.MAX_STOCK))).rejects.toThrow(
      'at most',
    );
    expect(await stock('TEA')).toEqual([12]);
  });
});
