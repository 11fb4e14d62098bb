import { ADMIN, type Desk } from '../desk.js';
import { follow, press, receiptOf, signIn, textOf } from '../pages.js';

export function access(desk: Desk) {
  it('refuses a wrong password, signs in at the address that was opened, and signs out', async () => {
    const page = await desk.open('/products', await desk.profile());
    await signIn(page, ADMIN.email, 'not the password');
    expect(await textOf(page.getByRole('alert'))).toMatch(/password/i);

    await signIn(page, ADMIN.email, ADMIN.password);
    await page.getByRole('table', { name: 'Products' }).waitFor();

    await press(page, 'Sign out');
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    expect((await page.request.get('/v2/session')).status()).toBe(401);
  });

  it('refuses the setup link a second time', async () => {
    const page = await desk.open(desk.setupLink, await desk.profile());
    await page.getByLabel('Your name').fill('Second Admin');
    await page.getByLabel('Email').fill('second@example.com');
    await page.getByLabel('Password').fill(ADMIN.password);
    await press(page, 'Open the desk');
    expect(await textOf(page.getByRole('alert'))).toContain('already set up');
    expect((await page.request.get('/v2/session')).status()).toBe(401);
  });

  it('lets an invited viewer choose a password and read, and do more once promoted', async () => {
    const users = await desk.open('/users');
    await press(users, 'Invite a user');
    await users.getByLabel('Name').fill('New Reader');
    await users.getByLabel('Email').fill('reader@example.com');
    await users.getByLabel('Role').selectOption('viewer');
    await press(users, 'Invite');
    const link = await users.getByLabel('One-time link').inputValue();
    await users.keyboard.press('Escape');

    const page = await desk.open(link, await desk.profile());
    await page.getByLabel('Password').fill('another long password');
    await press(page, 'Save and sign in');
    await page.getByRole('heading', { name: 'Dashboard' }).waitFor();
    expect(await textOf(page.getByRole('navigation'))).toBe(
      'Dashboard Orders Customers Products API reference',
    );
    expect(await page.getByText('New order').count()).toBe(0);
    expect((await page.request.get('/inspector')).status()).toBe(403);
    expect((await page.goto('/inspector'))?.status()).toBe(403);
    await page.getByText('This page needs the admin role').waitFor();
    await page.goto('/new-order');
    await page.getByText('This page needs the clerk role').waitFor();

    await press(users, 'Edit New Reader');
    await users.getByLabel('Role').selectOption('clerk');
    await press(users, 'Save');
    await receiptOf(users, 'New Reader saved');
    await page.reload();
    await page.getByRole('heading', { name: 'New order' }).waitFor();
  });

  it('keeps what was typed when the session ends', async () => {
    const product = await desk.addProduct('Lapsang');
    const order = await desk.addOrder('Late Lunch', [product]);
    const { profile, user } = await desk.signedIn('clerk');
    const page = await desk.open(`/orders/${order.id}`, profile);
    await follow(page, 'Amend');
    await page.getByLabel('Quantity of Lapsang').fill('9');

    await profile.request.delete('/v2/session');
    await press(page, 'Save changes');
    await signIn(page.getByRole('dialog'), user.email, ADMIN.password);
    await press(page, 'Save changes');

    await receiptOf(page, 'amended');
    expect(await desk.stockOf(product)).toBe(91);
  });
}
