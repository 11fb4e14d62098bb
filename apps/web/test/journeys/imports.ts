import { mkdtempSync, readdirSync, rmSync, utimesSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { Page } from 'playwright-core';
import { describeWithData, sharedData } from '@tools/postgres';
import type { Desk } from '../desk.js';
import { card, follow, press, textOf } from '../pages.js';

const HEADER = 'InvoiceNo;StockCode;Description;Quantity;InvoiceDate;UnitPrice;CustomerID;Country';

function choose(page: Page, name: string, rows: string[]) {
  const buffer = Buffer.from([HEADER, ...rows].join('\r\n'));
  return page.getByLabel('Choose files').setInputFiles({ name, mimeType: 'text/csv', buffer });
}

export function imports(desk: Desk) {
  const ordersLike = async (q: string) => (await desk.api('GET', `/orders?q=${q}`)).items;

  it('names the place of a fault, writes nothing, and takes the corrected file', async () => {
    const page = await desk.open('/import');
    const good = 'FAULT-1;MUG;Mug;6;2024-03-01 10:00;2,55;501;France';
    await choose(page, 'märz.csv', [good, 'FAULT-2;MUG;Mug;six;2024-03-01 10:00;2,55;501;France']);
    await press(page, 'Import');
    expect(await textOf(card(page, '1 fault'))).toContain('märz.csv, line 3, column Quantity');
    expect(await ordersLike('FAULT')).toEqual([]);

    await choose(page, 'märz.csv', [good]);
    await press(page, 'Check only');
    await page.getByText('The files are ready to import').waitFor();
    expect(await ordersLike('FAULT')).toEqual([]);

    await press(page, 'Import');
    await page.getByText('Every row is in the desk').waitFor();
    expect(await ordersLike('FAULT')).toMatchObject([{ id: 'FAULT-1', total: '15.30' }]);
  });

  it('asks which way round the dates are', async () => {
    const page = await desk.open('/import');
    await choose(page, 'days.csv', ['DAYS-1;JUG;Jug;1;02/03/2024 10:00;4,00;502;France']);
    await press(page, 'Import');
    await textOf(card(page, '1 fault'), '“Dates”');

    await page.getByLabel('Dates').selectOption('dmy');
    await press(page, 'Import');
    await page.getByText('Every row is in the desk').waitFor();
    expect(await ordersLike('DAYS')).toMatchObject([{ placedAt: '2024-03-02T10:00:00.000Z' }]);
  });

  it('asks for a file again if it was saved after it was chosen', async () => {
    const folder = mkdtempSync(join(tmpdir(), 'desk-chosen-'));
    try {
      const file = join(folder, 'edited.csv');
      writeFileSync(file, HEADER);
      const page = await desk.open('/import');
      await page.getByLabel('Choose files').setInputFiles(file);
      await page.getByRole('list', { name: 'Chosen files' }).waitFor();
      utimesSync(file, new Date(), new Date(Date.now() + 60_000));

      await press(page, 'Import');
      expect(await textOf(page.getByRole('alert'))).toContain('edited.csv has changed');
    } finally {
      rmSync(folder, { recursive: true });
    }
  });

  it('can be stopped, and then started again', async () => {
    const page = await desk.open('/import');
    await choose(page, 'slow.csv', ['SLOW-1;CUP;Cup;1;2024-03-01 10:00;4,00;503;France']);
    await page.route('**/v2/imports', () => {}, { times: 1 });
    await Promise.all([page.waitForRequest('**/v2/imports'), press(page, 'Import')]);
    await press(card(page, 'Uploading…'), 'Stop');
    await textOf(page.getByRole('alert'), 'You stopped it.');

    await press(page, 'Import');
    await page.getByText('Every row is in the desk').waitFor();
    expect(await ordersLike('SLOW')).toHaveLength(1);
  });

  describeWithData('of Northwind', () => {
    it('shows its progress and its exact totals, and fills the pages', async () => {
      const page = await desk.open('/import');
      const files = readdirSync(sharedData('northwind')).map((name) =>
        sharedData(`northwind/${name}`),
      );
      await page.getByLabel('Choose files').setInputFiles(files);
      await page.evaluate(`{
        window.phases = new Set();
        const note = () => phases.add(document.querySelector('progress')?.ariaLabel);
        new MutationObserver(note).observe(document.body, { subtree: true, childList: true, attributes: true });
      }`);
      await press(page, 'Import');

      expect(await textOf(card(page, 'In the files'))).toContain(
        'Customers 91 91 0 Products 77 77 0 Orders 830 830 0 Order lines 2,155 Revenue 1,265,793.0395',
      );
      expect(await page.evaluate('[...phases]')).toContain('Writing');

      await follow(page, 'Go to the dashboard');
      await page.getByRole('application', { name: /Revenue by month/ }).focus();
      expect(await textOf(page.locator('.reading'))).toBe('Jul 1996 27,861.895 22 orders');

      await page.goto('/customers/QUICK');
      await textOf(page.locator('.stats'), '110,277.305');
      for (const rows of [10, 20]) {
        await page
          .locator('tbody tr')
          .nth(rows - 1)
          .waitFor();
        await press(page, 'Show more');
      }
      await page.locator('tbody tr').nth(20).waitFor();
      expect(await page.locator('tbody tr').count()).toBe(28);
    });
  });
}
