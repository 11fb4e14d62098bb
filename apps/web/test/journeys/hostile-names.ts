import { readFile } from 'node:fs/promises';
import type { Desk } from '../desk.js';
import { card, follow, pick, press, textOf } from '../pages.js';

const SCRIPT = '<script>window.hacked=1</script><img src=x onerror=window.hacked=1>';

export function hostileNames(desk: Desk) {
  it.each([
    [SCRIPT, SCRIPT],
    ['=1+1', "'=1+1"],
    ["'; --", `"'; --"`],
  ])('%s stays text in the pages, the inspector and the export', async (name, cell) => {
    const product = await desk.addProduct(name, '1000000');
    const page = await desk.open('/new-order');
    await page.getByLabel('New customer').check();
    await page.getByLabel('Name', { exact: true }).fill(name);
    await press(page, 'Continue');
    await pick(page, 'Add a product', name);
    await press(page, 'Continue');
    await press(page, 'Place order');

    await textOf(card(page, 'History'), `Added 1 × ${name}`);
    await follow(card(page, 'Customer'), name);
    await page.getByRole('heading', { name, exact: true }).waitFor();
    expect(await page.title()).toBe(`${name} · Order desk`);
    await follow(page, 'Dashboard');
    await textOf(card(page, 'Top customers'), name);
    await follow(page, 'Orders');
    await page.getByLabel('Search').fill(name);
    await textOf(page.locator('tbody tr:only-child'), name);

    const [download] = await Promise.all([
      page.waitForEvent('download'),
      follow(page, 'Export CSV'),
    ]);
    const [, ...rows] = (await readFile(await download.path(), 'utf8')).trimEnd().split('\r\n');
    expect(rows).toEqual([
      expect.stringContaining(`,${cell},,1,${product.id},${cell},1000000.00,`),
    ]);

    const inspector = await desk.open('/inspector');
    await inspector.locator('.row', { hasText: 'PlaceOrder' }).first().click();
    await textOf(inspector.locator('#detail'), name);
    for (const tab of [page, inspector]) {
      expect(await tab.locator('img[src=x]').count()).toBe(0);
      expect(await tab.evaluate('window.hacked')).toBeUndefined();
    }
  });
}
