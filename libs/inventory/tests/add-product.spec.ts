import { openInventory } from './inventory.js';

describe('AddProduct', () => {
  it('refuses an id that is taken, and keeps the product that has it', async () => {
    const { add, stock } = await openInventory();
    await expect(add('TEA', { stock: 9 })).rejects.toMatchObject({ code: 'PRODUCT_EXISTS' });
    expect(await stock('TEA')).toEqual([5]);
  });

  it('refuses a negative price', async () => {
    const { add } = await openInventory();
    await expect(add('NUT', { unitPrice: '-1' })).rejects.toMatchObject({ code: 'INVALID_PRICE' });
  });
});
