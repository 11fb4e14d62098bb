import type { Desk } from '../desk.js';
import { card, draft, follow, press, receiptOf, textOf } from '../pages.js';

export function wizard(desk: Desk) {
  const found = async (list: string, q: string) => (await desk.api('GET', `/${list}?q=${q}`)).items;

  it('adds a customer, an order and its stock in one commit, which the inspector shows', async () => {
    const [rye, salt] = [
      await desk.addProduct('Rye', '0.10'),
      await desk.addProduct('Salt', '1.005'),
    ];
    const page = await desk.open('/');
    await follow(page, 'New order');
    await draft(page, 'Wizard Bakery', { Rye: '3', Salt: '7' });
    await page.getByLabel('Discount % of Salt').fill('12,5');
    await press(page, 'Continue');
    const totals = 'Total 6.455625 Tax at 20% 1.29 Total with tax 7.745625';
    expect(await textOf(card(page, 'Check the order'), 'Tax at')).toContain(totals);
    await press(page, 'Place order');

    const receipt = await receiptOf(page, 'placed');
    for (const row of ['1 customer', '1 order', '2 order lines', '2 products'])
      expect(receipt).toContain(row);
    expect(await textOf(card(page, 'Lines'), 'Tax at')).toContain(totals);
    expect([await desk.stockOf(rye), await desk.stockOf(salt)]).toEqual([97, 93]);
    await textOf(card(page, 'Shipment'), 'Pending');

    const [inspector] = await Promise.all([
      desk.admin.waitForEvent('page'),
      follow(page, 'See it in the inspector'),
    ]);

    const detail = inspector.locator('#detail');
    expect(await textOf(detail, 'Wizard Bakery')).toMatch(/PlaceOrder ?Committed.*stock 100 → 97/);
    expect(await detail.textContent()).toMatch(/insert into "sales"."orders"/i);
  });

  it('saves nothing if a line is refused, and keeps what was typed', async () => {
    const oats = await desk.addProduct('Oats');
    await desk.addProduct('Truffle', '90', 1);
    const page = await desk.open('/new-order');
    await draft(page, 'Hopeful', { Oats: '5', Truffle: '2' });
    await page.getByText('Only 1 available.').waitFor();
    await press(page, 'Continue');
    await press(page, 'Place order');

    expect(await textOf(page.getByRole('alert'))).toMatch(/Nothing was saved.*Truffle/);
    expect(await found('customers', 'Hopeful')).toEqual([]);
    expect(await desk.stockOf(oats)).toBe(100);

    await press(page, 'Back');
    await page.getByLabel('Quantity of Truffle').fill('1');
    await press(page, 'Continue');
    await press(page, 'Place order');
    await receiptOf(page, 'placed');
    expect(await found('orders', 'Hopeful')).toMatchObject([{ total: '140.00' }]);
  });

  it('names a refused field by its label, from an earlier step too', async () => {
    await desk.addProduct('Millet');
    const page = await desk.open('/new-order');
    await page.getByLabel('New customer').check();
    await page.getByLabel('Postal code').fill('9'.repeat(21));
    await page.getByLabel('Contact').fill('x'.repeat(201));
    await draft(page, 'Long Winded', { Millet: '1' });
    await press(page, 'Continue');
    await press(page, 'Place order');
    expect(await textOf(page.getByRole('alert'))).toContain(
      'Contact: Must have at most 200 characters. Postal code: Must have at most 20 characters.',
    );
  });

  it('stops at a wrong line, and asks before a draft is left', async () => {
    await desk.addProduct('Dates');
    const page = await desk.open('/new-order');
    await draft(page, 'Hesitant', { Dates: '1.5' });
    await press(page, 'Continue');
    expect(await textOf(page.getByRole('alert'))).toBe('Correct the marked lines.');

    await follow(page, 'Products');
    await press(page.getByRole('dialog'), 'Stay');
    expect(await page.getByLabel('Quantity of Dates').inputValue()).toBe('1.5');
    await follow(page, 'Products');
    await press(page.getByRole('dialog'), 'Leave');
    await page.getByRole('table', { name: 'Products' }).waitFor();
  });

  it('works by keyboard alone, for a customer that the desk has', async () => {
    const quince = await desk.addProduct('Quince');
    await desk.addOrder('Keys Only', [quince]);
    const page = await desk.open('/new-order');
    const keys = async (...names: string[]) => {
      for (const name of names) await page.keyboard.press(name);
    };
    const choose = async (text: string) => {
      await page.keyboard.type(text);
      await page.locator('[role=listbox][aria-busy=false]').getByRole('option').waitFor();
      await keys('Enter');
    };

    await page.getByRole('heading', { name: 'New order' }).waitFor();
    await keys('Tab', 'Enter', 'Tab', 'Tab', 'Tab');
    await choose('keys on');
    await keys('Tab', 'Enter', 'Tab');
    await choose('quin');

    await keys('6', 'Enter');
    await page.getByRole('link', { name: 'Correct the customer' }).waitFor();
    await keys('Tab', 'Tab', 'Tab', 'Enter');

    expect(await receiptOf(page, 'placed')).not.toContain('customer');
    expect(await found('orders', 'Keys')).toMatchObject([{ total: '60.00' }, { total: '20.00' }]);
  });
}
