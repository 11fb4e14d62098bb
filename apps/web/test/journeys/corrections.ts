import type { Desk } from '../desk.js';
import { card, draft, follow, pick, press, receiptOf, textOf } from '../pages.js';

export function corrections(desk: Desk) {
  const correct = (route: string, data: object) =>
    desk.admin.request.patch(`/v2${route}`, {
      data,
      headers: { 'If-Match': '*' },
      failOnStatusCode: true,
    });
  const orderTo = async (name: string, country: string, product: { id: string }) =>
    desk.api('POST', '/orders', {
      newCustomer: { name, address: { city: 'Bonn', country } },
      lines: [{ productId: product.id, quantity: 2 }],
    });

  it('corrects a price while the product sells, and its stock only once the sale is seen', async () => {
    const product = await desk.addProduct('Lovage');
    const page = await desk.open('/products?q=lovage');
    await follow(page, 'Lovage');
    await press(page, 'Edit');
    await page.getByLabel('Price').fill('12,5');
    await desk.addOrder('First Buyer', [product]);
    await press(page, 'Save');
    await receiptOf(page, 'Lovage saved');

    await press(page, 'Correct the stock');
    await page.getByLabel('In stock').fill('50');
    await desk.addOrder('Second Buyer', [product]);
    await press(page, 'Save');
    expect(await textOf(page.getByRole('alert'))).toContain('In stock: 98 → 96');
    await page.getByLabel('In stock').fill('48');
    await press(page, 'Save');
    expect(await textOf(card(page, 'History'), '→ 48')).not.toContain('Order placed');
    await page.getByLabel('With orders').check();
    expect(await textOf(card(page, 'History'), 'Order placed')).toMatch(
      /Corrected by First Admin .* In stock: 96 → 48 Order placed .* Price: 10.00 → 12.50 Order placed .* Added by/,
    );
  });

  it('readdresses an order only to an address that the user has seen', async () => {
    const order = await orderTo('Restless', 'UK', await desk.addProduct('Hyssop'));
    const move = (city: string) => correct(`/customers/${order.customerId}`, { address: { city } });
    await move('Leeds');
    const page = await desk.open(`/orders/${order.id}`);
    await press(page, 'Use the new address');
    await textOf(page.getByRole('dialog'), 'Leeds');
    await move('York');
    await press(page, 'Readdress order');
    expect(await textOf(page.getByRole('dialog'), 'York')).toContain('corrected again');
    expect((await desk.api('GET', `/orders/${order.id}`)).shipTo.city).toBe('Bonn');
    await press(page, 'Readdress order');
    await receiptOf(page, 'readdressed');
  });

  it('corrects a country that gave no tax, and then the open order', async () => {
    const order = await orderTo('Misspelt', 'Germny', await desk.addProduct('Borage'));
    const page = await desk.open(`/orders/${order.id}`);
    await textOf(card(page, 'Lines'), '"Germny" is not a country');
    await follow(page, 'Misspelt');
    await press(page, 'Edit');
    await page.getByLabel('Street').fill('Markt 1');
    await page.getByLabel('Country').selectOption('Germany');
    await press(page, 'Save');
    expect(await textOf(card(page, 'History'), 'Corrected')).toContain(
      'Street: none → Markt 1 Country: Germny → Germany',
    );

    await follow(page, order.id);
    await press(page, 'Use the new address');
    await textOf(page.getByRole('dialog'), '0% → 19%');
    await press(page, 'Readdress order');
    await textOf(card(page, 'History'), 'Readdressed');
    expect(await textOf(card(page, 'Lines'))).toMatch(
      /Total 20.00 Tax at 19% 3.80 Total with tax 23.80$/,
    );
    expect(await page.getByRole('alert').count()).toBe(0);
  });

  it('places an order only at the price and the tax that Review shows', async () => {
    const product = await desk.addProduct('Galangal');
    const { customerId } = await orderTo('Moves House', 'England', product);
    const page = await desk.open('/new-order');
    await pick(page, 'Find a customer', 'Moves House');
    await press(page, 'Continue');
    await pick(page, 'Add a product', 'Galangal');
    await press(page, 'Continue');
    const review = card(page, 'Check the order');
    await textOf(review, 'Tax at 20%');

    await correct(`/products/${product.id}`, { unitPrice: '20' });
    await correct(`/customers/${customerId}`, { address: { country: 'Germany' } });
    await press(page, 'Place order');
    await textOf(page.getByRole('alert'), 'is 20.00, not 10.00');
    await press(page, 'Place order');
    await textOf(page.getByRole('alert'), 'The tax is not the one');
    expect(await textOf(review, 'Tax at 19%')).toContain('Total with tax 23.80');
    await press(page, 'Place order');
    await receiptOf(page, 'placed');
    expect(await desk.stockOf(product)).toBe(97);
  });

  it('says on Review that an address with no country gets no tax', async () => {
    await desk.addProduct('Chervil');
    const page = await desk.open('/new-order');
    await draft(page, 'Nowhere', { Chervil: '1' });
    await press(page, 'Back');
    await page.getByLabel('Country').selectOption('Not known');
    await press(page, 'Continue');
    await press(page, 'Continue');
    expect(await textOf(card(page, 'Check the order'), 'Tax at 0%')).toContain('has no country');
  });

  it('names and marks every short line of an amendment', async () => {
    const products = [
      await desk.addProduct('Hyssop', '1', 7),
      await desk.addProduct('Savory', '1', 3),
    ];
    const order = await desk.addOrder('Wants More', products);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByLabel('Quantity of Hyssop').fill('10');
    await page.getByLabel('Quantity of Savory').fill('4');
    await press(page, 'Save changes');
    expect(await textOf(page.getByRole('alert'))).toMatch(
      /Hyssop .* 10 requested, 7 available.* Savory .* 4 requested, 3 available/,
    );
    expect(await textOf(page.getByRole('list', { name: 'Lines' }))).toMatch(
      /Only 7 available.*Only 3 available/,
    );
  });
}
