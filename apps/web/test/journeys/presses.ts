import type { Page } from 'playwright-core';
import type { Desk } from '../desk.js';
import { card, draft, pick, press, receiptOf, textOf } from '../pages.js';

/** Stops the page's timers, so that the next press is a quick one however slow the machine is. */
async function stopTime(page: Page) {
  await page.evaluate(
    'void (window.setTimeout = ((set) => (run, ms, ...rest) => ms > 100 ? 0 : set(run, ms, ...rest))(setTimeout))',
  );
}

function changesSentBy(page: Page) {
  const sent: string[] = [];
  page.on('request', (request) => request.method() !== 'GET' && sent.push(request.method()));
  // Requests are reported in order, so this one shows that there were no more before it.
  return async () => {
    await page.evaluate('fetch("/health").then(() => {})');
    return sent;
  };
}

export function presses(desk: Desk) {
  it('saves no merge before the clash has been seen', async () => {
    const sage = await desk.addProduct('Sage');
    const order = await desk.addOrder('Twice Over', [sage]);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByLabel('Quantity of Sage').fill('7');
    await desk.admin.request.put(`/v2/orders/${order.id}/lines`, {
      data: { lines: [{ productId: sage.id, quantity: 5 }] },
      headers: { 'If-Match': '"1"' },
    });
    const sent = changesSentBy(page);
    await stopTime(page);

    await page.keyboard.press('Enter');
    await page.keyboard.press('Enter');
    await textOf(page.getByRole('alert'), 'Sage: quantity 2 → 5');
    await page.getByLabel('Quantity of Sage').press('Enter');
    expect(await sent()).toEqual(['PUT']);
    expect(await desk.stockOf(sage)).toBe(95);
  });

  it('stops at Review after a double click on Continue, however slow', async () => {
    await desk.addProduct('Thyme');
    const page = await desk.open('/new-order');
    await draft(page, 'Double Click', { Thyme: '1' });
    const sent = changesSentBy(page);
    await press(page, 'Continue');
    await page.getByRole('button', { name: 'Place order', disabled: false }).hover();
    await page.mouse.down({ clickCount: 2 });
    await page.mouse.up({ clickCount: 2 });
    expect(await sent()).toEqual([]);
    expect(await card(page, 'Check the order').isVisible()).toBe(true);
  });

  it('stops at Review after two quick taps on Continue', async () => {
    await desk.addProduct('Dill');
    const page = await desk.open('/new-order');
    await draft(page, 'Double Tap', { Dill: '1' });
    const sent = changesSentBy(page);
    await stopTime(page);
    await press(page, 'Continue');
    await page.getByRole('button', { name: 'Place order' }).click({ force: true });
    expect(await sent()).toEqual([]);
  });

  it('does not confirm the dialog that the first press opened', async () => {
    const order = await desk.addOrder('Heavy Finger', [await desk.addProduct('Mint')]);
    const page = await desk.open(`/orders/${order.id}`);
    await page.getByRole('button', { name: 'Cancel' }).focus();
    const sent = changesSentBy(page);
    await stopTime(page);
    await page.keyboard.press('Enter');
    await page.getByLabel('Reason').press('Enter');
    expect(await sent()).toEqual([]);
  });

  it('is not made by an Enter that is held down', async () => {
    const order = await desk.addOrder('Leaning In', [await desk.addProduct('Fennel')]);
    const page = await desk.open(`/orders/${order.id}`);
    await page.getByRole('button', { name: 'Cancel' }).focus();
    const sent = changesSentBy(page);
    await page.keyboard.down('Enter');
    await page.getByRole('button', { name: 'Cancel order', disabled: false }).waitFor();
    await page.keyboard.down('Enter');
    expect(await sent()).toEqual([]);
  });

  it('is not needed in a picker whose results come after the Enter', async () => {
    const order = await desk.addOrder('Fast Typist', [await desk.addProduct('Basil')]);
    await desk.addProduct('Zaatar');
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByRole('combobox').focus();
    const sent = changesSentBy(page);
    await stopTime(page);
    await page.keyboard.type('zaat\n');
    await page.getByLabel('Quantity of Zaatar').press('Enter');
    expect(await sent()).toEqual([]);
  });

  it('keeps what is typed after an early Enter in a picker for the quantity', async () => {
    const order = await desk.addOrder('Touch Typist', [await desk.addProduct('Savory')]);
    await desk.addProduct('Nigella');
    const page = await desk.open(`/orders/${order.id}/amend`);
    const held = new Promise<any>((resolve) => void page.route('**/products?q=nigella&*', resolve));
    await page.getByRole('combobox').focus();
    await page.keyboard.type('nigella\n5');
    await (await held).continue();
    await page.getByLabel('Quantity of Nigella').and(page.locator(':focus')).waitFor();
    await page.keyboard.type('0');
    expect(await page.getByLabel('Quantity of Nigella').inputValue()).toBe('50');
  });

  it('changes nothing on a form that waits for its answer', async () => {
    const order = await desk.addOrder('Patient', [await desk.addProduct('Caraway')]);
    await desk.addProduct('Sumac');
    const page = await desk.open(`/orders/${order.id}/amend`);
    await pick(page, 'Add a product', 'Sumac');
    const held = new Promise<any>((resolve) => void page.route('**/lines', resolve));
    await press(page, 'Save changes');
    const route = await held;

    await page.getByLabel('Quantity of Sumac').press('9');
    await press(page, 'Remove Caraway');
    expect(await page.getByLabel('Quantity of Sumac').inputValue()).toBe('1');
    expect(await page.getByLabel('Quantity of Caraway').count()).toBe(1);
    await route.continue();
    await receiptOf(page, 'amended');
  });
}
