import { ADMIN, type Desk } from '../desk.js';
import { follow, press, signIn } from '../pages.js';

export function sessions(desk: Desk) {
  async function endedAt(path: string, awaited: string) {
    const { profile, user } = await desk.signedIn('admin');
    const page = await desk.open(path, profile);
    await page.getByText(awaited, { exact: true }).first().waitFor();
    await page.getByRole('status', { name: 'Loading' }).waitFor({ state: 'detached' });
    await profile.request.delete('/v2/session');
    return { page, email: user.email };
  }

  it('asks for a sign-in on an export, and then gives the file', async () => {
    const { page, email } = await endedAt('/orders', 'Export CSV');
    await follow(page, 'Export CSV');
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    const [file] = await Promise.all([
      page.waitForEvent('download'),
      signIn(page, email, ADMIN.password),
    ]);
    expect(file.suggestedFilename()).toBe('orders.csv');
    await follow(page, 'Go to the orders');
    await page.getByRole('table', { name: 'Orders' }).waitFor();
  });

  it('gives the sign-in page on signing out', async () => {
    const { page } = await endedAt('/products', 'New product');
    await press(page, 'Sign out');
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
    expect(await page.getByRole('dialog').count()).toBe(0);
  });

  it('asks for a sign-in in an open inspector, and then shows it again', async () => {
    const { page, email } = await endedAt('/inspector#1', 'Live');
    await signIn(page, email, ADMIN.password);
    await page.getByText('Live', { exact: true }).waitFor();
    expect(page.url()).toBe(`${desk.url}/inspector#1`);
  });
}
