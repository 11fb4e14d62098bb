import { ADMIN, type Desk } from '../desk.js';
import { card, follow, pick, press, receiptOf, returnTo, textOf } from '../pages.js';

export function conflicts(desk: Desk) {
  it('shows the second what changed, and keeps what it typed', async () => {
    const products = await Promise.all(
      ['Apples', 'Pears', 'Plums'].map((name) => desk.addProduct(name)),
    );
    const order = await desk.addOrder('Two Minds', products);
    await desk.addProduct('Limes');
    const first = await desk.open(`/orders/${order.id}/amend`);
    const second = await desk.open(`/orders/${order.id}/amend`);

    await second.getByLabel('Quantity of Apples').fill('7');
    await second.getByLabel('Discount % of Pears').fill('10');
    await pick(second, 'Add a product', 'Limes');

    await first.getByLabel('Quantity of Apples').fill('5');
    await first.getByLabel('Quantity of Pears').fill('3');
    await press(first, 'Remove Plums');
    await press(first, 'Save changes');
    await receiptOf(first, 'amended');

    // Coming back to a tab reads the order again. That must not move what the edit started from.
    await Promise.all([second.waitForResponse(`**/v2/orders/${order.id}`), returnTo(second)]);
    await press(second, 'Save changes');
    expect(await textOf(second.getByRole('alert'), ADMIN.name)).toContain(
      'Apples: quantity 2 → 5 Pears: quantity 2 → 3 Plums: removed',
    );
    const inputs = await second.getByRole('list', { name: 'Lines' }).getByRole('textbox').all();
    expect(await Promise.all(inputs.map((input) => input.inputValue()))).toEqual([
      '7',
      '0',
      '3',
      '10',
      '1',
      '0',
    ]);
    expect(await desk.api('GET', `/orders/${order.id}`)).toMatchObject({
      version: 2,
      total: '80.00',
    });

    await press(second, 'Theirs: 5');
    expect(await second.getByLabel('Quantity of Apples').inputValue()).toBe('5');
    await press(second, 'Yours: 7');
    await press(second, 'Save changes');
    await receiptOf(second, 'amended');

    expect(await Promise.all(products.map((product) => desk.stockOf(product)))).toEqual([
      93, 97, 100,
    ]);
    const history = await textOf(card(second, 'History'), 'Limes');
    expect(history).toMatch(
      /Apples: quantity 5 → 7 Pears: discount 0% → 10% Added 1 × Limes Amended .*Removed Plums Placed by First Admin/,
    );
  });

  it('sends no amendment that changes nothing', async () => {
    const order = await desk.addOrder('Only Looking', [await desk.addProduct('Juniper')]);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await press(page, 'Save changes');
    await card(page, 'History').waitFor();
    await receiptOf(page, 'nothing to save');
  });

  it('carries the typed lines to a new order if the first cancelled it', async () => {
    const order = await desk.addOrder('Second Thoughts', [await desk.addProduct('Cloves')]);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByLabel('Quantity of Cloves').fill('12');
    await desk.api('POST', `/orders/${order.id}/cancel`, {});

    await press(page, 'Save changes');
    await textOf(page.getByRole('alert'), 'The order is now cancelled');
    await follow(page, 'Start a new order');
    await press(page, 'Continue');
    expect(await textOf(card(page, 'Check the order'))).toMatch(
      /Second Thoughts.*Cloves 10.00 12 – 120.00/,
    );
  });

  it('ships no version that the user has not seen', async () => {
    const order = await desk.addOrder('Quick Hands', [await desk.addProduct('Mace')]);
    const page = await desk.open(`/orders/${order.id}`);
    await press(page, 'Ship');
    await page.getByLabel('Carrier').fill('Post');
    await page.getByLabel('Tracking number').fill('TRACK-1');
    await desk.api('POST', `/orders/${order.id}/confirm`, {});

    await press(page, 'Ship order');
    await textOf(page.getByRole('alert'), 'The order is now confirmed');
    expect((await desk.api('GET', `/orders/${order.id}`)).status).toBe('confirmed');

    await press(page, 'Ship order');
    expect(await textOf(card(page, 'Shipment'), 'TRACK-1')).toContain('Shipped');
  });
}
