import type { Desk } from '../desk.js';
import { draft, press, textOf } from '../pages.js';

export function finding(desk: Desk) {
  it('picks the product with the exact code', async () => {
    for (const [id, name] of [
      ['1907', 'Alice Mutton'],
      ['907', 'Uncle Pears'],
    ]) {
      await desk.api('POST', '/products', { id, name, unitPrice: '1', stock: 9 });
    }
    const page = await desk.open('/new-order');
    await draft(page, 'Knows The Codes', {});
    await page.getByRole('combobox', { name: 'Add a product' }).fill('907');
    await page.keyboard.press('Enter');
    expect(await textOf(page.getByRole('list', { name: 'Lines' }))).toMatch(/^Uncle Pears/);
  });

  it("finds an order by its customer's name, without the accents", async () => {
    const order = await desk.addOrder('Königlich Möbel', [await desk.addProduct('Oak')]);
    const page = await desk.open('/orders?q=KONIGLICH+mobel');
    expect(await textOf(page.locator('tbody'))).toContain(order.id);
  });

  it('makes no second product of a code with a space after it', async () => {
    const { id } = await desk.addProduct('Green Tea');
    const page = await desk.open('/products');
    await press(page, 'New product');
    for (const [label, value] of Object.entries({ Name: 'Again', Code: `${id} `, Price: '1' }))
      await page.getByLabel(label, { exact: true }).fill(value);
    await press(page, 'Add product');
    expect(await textOf(page.getByRole('alert'))).toBe(`There is already a product ${id}.`);
  });
}
