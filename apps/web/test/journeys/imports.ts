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

  it('says that no order came in beside a corrected product, and how to go on', async () => {
    const { id } = await desk.addProduct('Tansy', '3', 5);
    const files = {
      'products.csv': `productID,productName,unitPrice,unitsInStock\n${id},Tansy,2,5`,
      'orders.csv': 'orderID,customerID,orderDate,shippedDate\nHELD-1,,2024-03-01,',
      'lines.csv': `orderID,productID,unitPrice,quantity,discount\nHELD-1,${id},2,1,0`,
    };
    const page = await desk.open('/import');
    await page.getByLabel('Choose files').setInputFiles(
      Object.entries(files).map(([name, text]) => ({
        name,
        mimeType: 'text/csv',
        buffer: Buffer.from(text),
      })),
    );
    await press(page, 'Import');
    expect(await textOf(card(page, '1 fault'))).toContain('leave out products.csv:2.');
    expect(await textOf(card(page, 'In the files'))).toContain('Orders 1 0 0 1');
    await page.getByText('No order was imported. Settle').waitFor();

    await page.getByLabel('Leave out').fill('products.csv:2');
    await press(page, 'Import');
    await page.getByText('Every row is in the desk').waitFor();
    expect(await ordersLike('HELD')).toHaveLength(1);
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

  it('names shifted cells with no word of the command line, and goes on when told to', async () => {
    const page = await desk.open('/import');
    const rows = [0, 1, 2, 3].map((n) => `SHIFT-${n};PEG;Peg;1;2024-03-05;2,50;14002;Norway`);
    await choose(page, 'shifted.csv', rows.with(2, 'SHIFT-2;PEG;Peg;1;2024-03-06;14002;Norway;'));
    await press(page, 'Check only');
    const fault = await textOf(card(page, '1 fault'));
    expect(fault).toMatch(/shifted.csv, line 4, column UnitPrice.*shifted left.*“Shifted cells”/);
    expect(fault).not.toContain('--');

    await page.getByLabel('Shifted cells').selectOption('accept');
    await press(page, 'Check only');
    expect(await textOf(card(page, 'In the files'))).toContain(
      'First order 5 Mar 2024 Last order 6 Mar 2024',
    );
    await page.getByText('were read as they stand: line 4').waitFor();
  });

  it('is no longer ready once the files or the options change', async () => {
    const page = await desk.open('/import');
    const ready = page.getByText('The files are ready to import');
    const row = (id: number) => `READY-${id};PEG;Peg;1;2024-03-05;2,50;504;France`;
    await choose(page, 'a.csv', [row(1)]);
    for (const change of [
      () => choose(page, 'b.csv', [row(2)]),
      () => press(page, 'Remove b.csv'),
      async () => {
        await page.getByText('How to read the files').click();
        await page.getByLabel('Dates').selectOption('mdy');
      },
    ]) {
      await press(page, 'Check only');
      await ready.waitFor();
      await change();
      await ready.waitFor({ state: 'detached' });
    }
  });

  it('says that a second file of one name replaced the first, and can keep both', async () => {
    const page = await desk.open('/import');
    await choose(page, 'sales.csv', ['TWIN-1;PEG;Peg;1;2024-03-05;2,50;505;France']);
    await choose(page, 'sales.csv', ['TWIN-2;PEG;Peg;1;2024-04-05;2,50;505;France']);
    await textOf(page.getByRole('alert'), 'The new sales.csv took the place');
    await press(page, 'Keep both');
    await textOf(page.getByRole('list', { name: 'Chosen files' }), 'sales (2).csv');
    await press(page, 'Import');
    await page.getByText('Every row is in the desk').waitFor();
    expect(await ordersLike('TWIN')).toHaveLength(2);
  });

  it('is undone as a whole, but not while a later one depends on it', async () => {
    const page = await desk.open('/import');
    const ids: string[] = [];
    for (const n of [1, 2]) {
      await choose(page, 'wrong.csv', [`UNDO-${n};UNDO-P;Peg;1;2024-03-05;2,50;506;France`]);
      await press(page, 'Import');
      await page.getByText('Every row is in the desk').waitFor();
      ids.push((await desk.api('GET', '/imports')).items[0].id);
    }
    const dialog = page.getByRole('dialog');
    const undo = async (id: string) => {
      await press(page, `Undo import ${id}`);
      await press(dialog, 'Undo the import');
    };
    await undo(ids[0]);
    await textOf(dialog.getByRole('alert'), `Import ${ids[1]} has orders with its customers`);
    await press(dialog, 'Close');
    expect(await ordersLike('UNDO')).toHaveLength(2);

    for (const id of ids.toReversed()) {
      await undo(id);
      await page.getByRole('button', { name: `Undo import ${id}` }).waitFor({ state: 'detached' });
    }
    expect(await page.getByText('Every row is in the desk').count()).toBe(0);
    expect(await ordersLike('UNDO')).toEqual([]);
    expect((await desk.api('GET', '/products?q=UNDO-P')).items).toEqual([]);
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
    await page.route(/\/imports\?/, () => {}, { times: 1 });
    await Promise.all([page.waitForRequest(/\/imports\?/), press(page, 'Import')]);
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
        'Customers 91 91 0 Products 77 77 0 Orders 830 830 0 First order 4 Jul 1996 Last order 6 May 1998 Order lines 2,155 Revenue 1,265,793.0395',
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
