import type { Desk } from '../desk.js';
import { card, follow, press, receiptOf, textOf } from '../pages.js';

export function dailyWork(desk: Desk) {
  it('confirms an order, then cancels it and frees its stock', async () => {
    const product = await desk.addProduct('Barley');
    const order = await desk.addOrder('Changed Plans', [product]);
    const page = await desk.open(`/orders/${order.id}`);
    await press(page, 'Confirm');
    await press(page, 'Confirm order');
    await receiptOf(page, 'confirmed');

    await press(page, 'Cancel');
    await page.getByLabel('Reason').fill('Ordered twice');
    await press(page, 'Cancel order');
    expect(await textOf(card(page, 'History'), 'Ordered twice')).toMatch(
      /Cancelled by .* Confirmed by .* Placed by/,
    );
    await textOf(card(page, 'Shipment'), 'Cancelled');
    expect(await page.getByRole('main').getByRole('button').count()).toBe(0);
    expect(await desk.stockOf(product)).toBe(100);
  });

  it('adds a product, and restocks it from the dashboard', async () => {
    const page = await desk.open('/products');
    await press(page, 'New product');
    const fields = {
      Name: 'Anise',
      Code: 'A/1 #?',
      Price: '2,50',
      'In stock': '1',
      'Reorder at': '5',
    };
    for (const [label, value] of Object.entries(fields))
      await page.getByLabel(label, { exact: true }).fill(value);
    await press(page, 'Add product');
    await receiptOf(page, 'Anise added');

    await follow(page, 'Dashboard');
    await press(card(page, 'Low stock'), 'Restock Anise');
    await page.getByLabel('Units received').fill('20');
    await page.keyboard.press('Enter');
    await receiptOf(page, 'Anise: 21 in stock');
    await card(page, 'Low stock').getByText('Anise').waitFor({ state: 'detached' });
    expect((await desk.api('GET', '/products?q=Anise')).items).toMatchObject([
      { id: 'A/1 #?', unitPrice: '2.50' },
    ]);
  });

  it('keeps a search in the address, and goes on from an order to its customer', async () => {
    const product = await desk.addProduct('Millet');
    const shipped = await desk.addOrder('Searched For', [product]);
    await desk.addOrder('Searched Too', [product]);
    await desk.api('POST', `/orders/${shipped.id}/ship`, {});
    const page = await desk.open('/orders');
    await page.getByLabel('Search').pressSequentially('searched');
    await page.getByLabel('Status').selectOption('shipped');
    await page.waitForURL('**/orders?q=searched&status=shipped');

    await page.reload();
    expect(await textOf(page.locator('tbody'))).toMatch(
      new RegExp(`^${shipped.id} Searched For .* Shipped 20.00$`),
    );
    await follow(page, shipped.id);
    await follow(page, 'Searched For');
    expect(await textOf(card(page, 'Top products'))).toBe('Top products Millet 20.00');
  });
}
