import type { Page } from 'playwright-core';
import { ADMIN, type Desk } from '../desk.js';
import { draft, follow, press, receiptOf, signIn, textOf } from '../pages.js';

/** Loses the next change, after it reached the desk or before, and all requests until it is mended. */
async function cutConnection(page: Page, { arrives = true } = {}) {
  let cut = false;
  await page.route('**/v2/**', async (route) => {
    if (!cut && route.request().method() === 'GET') return route.continue();
    if (!cut && arrives) await route.fetch();
    cut = true;
    await route.abort();
  });
  return () => page.unrouteAll({ behavior: 'wait' });
}

const waiting = (page: Page) => textOf(page.getByRole('dialog', { name: 'Finding out' }));

export function lostAnswers(desk: Desk) {
  const found = async (list: string, q: string) => (await desk.api('GET', `/${list}?q=${q}`)).items;

  async function restock(name: string, profile = desk.admin, options = {}) {
    const product = await desk.addProduct(name);
    const page = await desk.open(`/products?q=${name}`, profile);
    await press(page, `Restock ${name}`);
    await page.getByLabel('Units received').fill('5');
    const mend = await cutConnection(page, options);
    await press(page, 'Add to stock');
    expect(await waiting(page)).toContain(`the restock of ${name}`);
    return { product, page, mend };
  }

  it('offers no way back from Place order until it knows, and places one order', async () => {
    const figs = await desk.addProduct('Figs');
    const page = await desk.open('/orders');
    await follow(page, 'New order');
    await draft(page, 'Unlucky', { Figs: '4' });
    await press(page, 'Continue');
    const mend = await cutConnection(page);
    await press(page, 'Place order');
    expect(await waiting(page)).toContain('the order for Unlucky may or may not have been saved');

    await page.keyboard.press('Escape');
    await page.evaluate('new Promise((done) => { onpopstate = () => done(); history.back(); })');
    await page.waitForURL('**/new-order');
    expect(await page.locator('dialog:modal h2').allInnerTexts()).toEqual([
      'Finding out what happened',
    ]);

    await mend();
    await receiptOf(page, 'placed');
    expect(await page.getByRole('dialog').count()).toBe(0);
    expect(await found('orders', 'Unlucky')).toHaveLength(1);
    expect(await found('customers', 'Unlucky')).toHaveLength(1);
    expect(await desk.stockOf(figs)).toBe(96);
  });

  it.each([true, false])('restocks once, if it is %s that the request arrived', async (arrives) => {
    const { product, page, mend } = await restock(`Barley-${arrives}`, desk.admin, { arrives });
    expect(await desk.stockOf(product)).toBe(arrives ? 105 : 100);
    await mend();
    await receiptOf(page, '105 in stock');
  });

  it("takes one's own amendment for nobody else's, after a proxy's error too", async () => {
    const order = await desk.addOrder('Own Goal', [await desk.addProduct('Spelt')]);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByLabel('Quantity of Spelt').fill('3');
    await page.route(
      '**/lines',
      (route) => route.fetch().then(() => route.fulfill({ status: 504, body: 'Timeout' })),
      { times: 1 },
    );
    await press(page, 'Save changes');
    await receiptOf(page, 'amended');
    expect(await desk.api('GET', `/orders/${order.id}`)).toMatchObject({ version: 2 });
  });

  it('gives the form back, with the reason, if the change turns out to be refused', async () => {
    const order = await desk.addOrder('Too Keen', [await desk.addProduct('Teff', '1', 3)]);
    const page = await desk.open(`/orders/${order.id}/amend`);
    await page.getByLabel('Quantity of Teff').fill('30');
    const mend = await cutConnection(page);
    await press(page, 'Save changes');
    await waiting(page);
    await mend();
    expect(await textOf(page.getByRole('alert'), 'Teff')).toContain('stock');
    await page.getByLabel('Quantity of Teff').fill('3');
    await press(page, 'Save changes');
    await receiptOf(page, 'amended');
  });

  it('is still found out after a reload', async () => {
    const { product, page, mend } = await restock('Sorghum');
    await page.reload();
    await page.getByText('The desk is not available').waitFor();
    await mend();
    await page.reload();
    await page.getByRole('dialog', { name: 'The restock of Sorghum was saved' }).waitFor();
    expect(await desk.stockOf(product)).toBe(105);
  });

  it('is found out once the same user has signed in again', async () => {
    const { profile, user } = await desk.signedIn('clerk');
    const { page, mend } = await restock('Farro', profile);
    await profile.request.delete('/v2/session');
    await mend();
    await signIn(page.getByRole('dialog', { name: 'session' }), user.email, ADMIN.password);
    await receiptOf(page, '105 in stock');
  });

  it.each([
    [
      'another user has signed in',
      ({ page }) =>
        page.request.post('/v2/session', {
          data: { email: ADMIN.email, password: ADMIN.password },
        }),
    ],
    [
      'your role has changed',
      ({ user }) => desk.api('PATCH', `/users/${user.id}`, { role: 'viewer' }),
    ],
    [
      'it was sent too long ago',
      ({ page }) => page.evaluate('void (Date.now = () => +new Date() + 24 * 3600000)'),
    ],
  ])('is said to be unknown if %s', async (reason, meanwhile) => {
    const { profile, user } = await desk.signedIn('clerk');
    const { product, page, mend } = await restock(reason.replaceAll(' ', '-'), profile);
    await meanwhile({ page, user });
    await mend();
    await textOf(page.getByRole('alert'), `cannot tell whether this was saved, since ${reason}`);
    expect(await desk.stockOf(product)).toBe(105);
  });

  it('still ends an invitation with a link, whose own lost answer is explained', async () => {
    const users = await desk.open('/users');
    await press(users, 'Invite a user');
    await users.getByLabel('Name').fill('Far Away');
    await users.getByLabel('Email').fill('far@example.com');
    await users.route('**/v2/users', (route) => route.fetch().then(() => route.abort()), {
      times: 1,
    });
    await press(users, 'Invite');

    const page = await desk.open(
      await users.getByLabel('One-time link').inputValue(),
      await desk.profile(),
    );
    await page.getByLabel('Password').fill(ADMIN.password);
    const mend = await cutConnection(page);
    await press(page, 'Save and sign in');
    await textOf(page.getByRole('alert'), 'did not answer');
    await mend();
    await press(page, 'Save and sign in');
    await page.getByText('Your first try seems to have worked').waitFor();
  });
}
