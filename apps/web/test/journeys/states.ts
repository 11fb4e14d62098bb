import type { Desk } from '../desk.js';
import { follow, press, returnTo, textOf } from '../pages.js';

export function states(desk: Desk) {
  it('shows that a list is loading, has failed, and is empty', async () => {
    const page = await desk.admin.newPage();
    let fail = () => {};
    const failing = new Promise<void>((resolve) => (fail = resolve));
    await page.route('**/v2/customers*', async (route) => {
      await failing;
      await route.fulfill({ status: 502, body: '<html>Bad gateway</html>' });
    });
    await page.goto('/customers?q=nobody+at+all');
    await page.getByRole('status', { name: 'Loading' }).waitFor();

    fail();
    expect(await textOf(page.getByRole('alert'))).toContain(
      'The desk answered with an error (502)',
    );

    await page.unrouteAll();
    await press(page, 'Try again');
    await page.getByText('No customers match').waitFor();
    await press(page, 'Clear the search');
    await page.getByRole('table', { name: 'Customers' }).waitFor();

    await page.route('**/v2/customers*', (route) => route.abort());
    await returnTo(page);
    await textOf(page.getByRole('alert'), 'This may be out of date');
    expect(await page.getByRole('table', { name: 'Customers' }).isVisible()).toBe(true);
  });

  it('names an order that does not exist', async () => {
    const page = await desk.open('/orders/no.such');
    expect(await textOf(page.getByRole('alert'))).toContain('no.such');
  });

  it('fits every page on a small phone, with long names too', async () => {
    const long = 'W'.repeat(120);
    const order = await desk.addOrder(long, [await desk.addProduct(long, '12345.678')]);
    const viewport = { width: 340, height: 640 };
    const { profile } = await desk.signedIn('admin', { viewport });
    const page = await desk.open('/', profile);
    const overflows: string[] = [];
    const measure = async () => {
      await page.getByRole('heading', { level: 1 }).waitFor();
      await page.locator('.skeleton').first().waitFor({ state: 'detached' });
      const overflowing = await page.evaluate(
        '[...document.querySelectorAll("html, .table")].some((box) => box.scrollWidth > box.clientWidth)',
      );
      if (overflowing) overflows.push(page.url());
    };

    await measure();
    for (const name of ['Orders', 'Customers', 'Products', 'Import', 'Users']) {
      await press(page, 'Menu');
      await follow(page.getByRole('navigation'), name);
      await page.getByRole('heading', { name, level: 1 }).waitFor();
      await measure();
    }
    for (const path of [
      `/orders/${order.id}`,
      `/orders/${order.id}/amend`,
      `/customers/${order.customerId}`,
      `/products/${order.lines[0].productId}`,
      '/new-order',
    ]) {
      await page.goto(path);
      await measure();
    }
    expect(overflows).toEqual([]);
  });
}
