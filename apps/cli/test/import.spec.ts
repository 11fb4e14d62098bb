import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AddSample, IsSampleActive, type Desk } from '@desk/composition';
import { AddProduct, GetProduct } from '@desk/inventory/application';
import { CancelOrder, GetDailySales, ListCustomers, PlaceOrder } from '@desk/sales/application';
import { GetShipment } from '@desk/shipping/application';
import { withDesk } from '../src/with-desk.js';
import { createCli } from './cli.js';

const SHOP = fileURLToPath(new URL('../../../libs/desk/import/test/shop', import.meta.url));
const SHOP_SALES = { orders: 3, lines: 4, revenue: '6278.875' };
const row = (invoice: number, quantity = 1, product = 'MUG') =>
  `${invoice},${product},Mug,${quantity},2024-12-01 08:00,2.50,7,France`;

describe('import', () => {
  it('reserves no stock, records shipments and fills the daily sales', async () => {
    await using cli = await createCli();
    expect((await cli.run('import', SHOP)).code).toBe(0);
    expect((await cli.run('report', 'sales')).out).toMatch(
      /^Orders +3\nLines +4\nRevenue +6278.875\n[^]*3903.875 +Café Zoë \(CAFE\)/,
    );
    await withDesk(cli.env, async ({ commands, queries }) => {
      expect(await queries.execute(new GetProduct('1'))).toMatchObject({ stock: 1200 });
      expect(await queries.execute(new GetShipment('501'))).toMatchObject({
        status: 'shipped',
        carrier: 'Example Freight',
      });
      expect(await queries.execute(new GetShipment('503'))).toMatchObject({ status: 'pending' });
      expect((await queries.execute(new GetDailySales({}))).map(({ revenue }) => revenue)).toEqual([
        '3861.375',
        '2375.00',
        '42.50',
      ]);
      await commands.execute(
        new PlaceOrder({ customerId: 'INN', lines: [{ productId: '1', quantity: 5 }] }),
      );
      await commands.execute(new CancelOrder('503', null));
    });
    // What happened at the desk since does not make the files wrong.
    expect(await cli.run('import', SHOP)).toMatchObject({
      code: 0,
      out: expect.stringContaining('orders: 0 added, 3 already'),
    });
  });

  it('finds in the desk the customers and products that the files lack', async () => {
    await using cli = await createCli();
    const [customers, products, ...orders] = [
      'customers',
      'products',
      'orders',
      'order_details',
    ].map((name) => join(SHOP, `${name}.csv`));
    expect(await cli.run('import', ...orders)).toMatchObject({
      code: 1,
      error: expect.stringContaining('Customer CAFE is in neither'),
    });
    expect((await cli.run('import', customers, products)).code).toBe(0);
    expect((await cli.run('import', ...orders)).code).toBe(0);
    expect(await cli.sales()).toMatchObject(SHOP_SALES);
  });

  it('never overwrites, and names the row that differs', async () => {
    await using cli = await createCli();
    await cli.run('import', cli.file('a.csv', [row(1), row(2), row(3)]));
    const changed = [
      row(1, 5),
      row(2),
      row(2, 1, 'CUP'),
      row(3),
      row(4).replace('2.50,7,France', '9,7,Spain'),
    ];
    const { code, out, error } = await cli.run('import', cli.file('b.csv', changed));
    expect(code).toBe(1);
    expect(error).toMatch(
      /b.csv, line 2, column InvoiceNo: 1 is already in the desk.*1 at 2.50.*5 at 2.50/,
    );
    expect(error).toMatch(
      /b.csv, line 3, column InvoiceNo: 2 is already in the desk, with number of lines "1"/,
    );
    expect(out).toContain('orders: 1 added, 1 already there, 2 refused');
    expect(await cli.sales()).toMatchObject({ orders: 4, lines: 4, revenue: '16.50' });
  });

  it('opens no database for a dry run, or for files with a fault', async () => {
    await using cli = await createCli({ embedded: true });
    expect(await cli.run('import', SHOP, '--dry-run')).toMatchObject({
      code: 0,
      out: expect.stringContaining('revenue 6278.875'),
    });
    const bad = cli.file('a.csv', [row(1), row(2).replace('2.50', '\x1B[2J')]);
    expect(await cli.run('import', bad)).toMatchObject({
      code: 1,
      out: '',
      error: expect.stringMatching(/line 3, column UnitPrice.*\nNothing was imported/),
    });
    expect(JSON.parse((await cli.run('import', bad, '--json')).out)).toMatchObject({
      outcome: 'refused',
      faults: [{ line: 3 }],
    });
    expect(existsSync(join(cli.env.DESK_DATA, 'database'))).toBe(false);
  });

  it('shows control characters from a file as escapes', async () => {
    await using cli = await createCli({ embedded: true });
    const { error } = await cli.run('import', 'no\x1B[2Jwhere');
    expect(error).toContain('no\\u001b[2Jwhere: There is no such file');
  });
});

describe('the sample', () => {
  it('moves to the archive with every order that rests on it, and never comes back', async () => {
    await using cli = await createCli();
    const place = ({ commands }: Desk, ...products: string[]) =>
      commands.execute(
        new PlaceOrder({
          newCustomer: { name: 'Ours' },
          lines: products.map((productId) => ({ productId, quantity: 1 })),
        }),
      );
    const mixed = await withDesk(cli.env, async (desk) => {
      await desk.commands.execute(new AddSample());
      await desk.commands.execute(new AddSample());
      await desk.commands.execute(
        new AddProduct({
          id: 'DEMO-MINE',
          name: 'Own',
          unitPrice: '1',
          stock: 10,
          reorderLevel: 0,
        }),
      );
      await place(desk, 'DEMO-MINE');
      return place(desk, 'DEMO-MINE', 'DEMO-TEA');
    });
    expect(await cli.sales()).toMatchObject({ orders: 64 });

    expect((await cli.run('import', cli.file('bad.csv', ['1,2']))).code).toBe(1);
    expect((await cli.run('report', 'sales')).error).toContain('The desk holds the sample');
    expect((await cli.run('import', SHOP)).error).toContain('moved to the archive');
    await withDesk(cli.env, async ({ commands, queries }) => {
      await commands.execute(new AddSample());
      expect(await queries.execute(new IsSampleActive())).toBe(false);
      expect(await queries.execute(new GetProduct('DEMO-MINE'))).toMatchObject({ stock: 9 });
      const { items } = await queries.execute(new ListCustomers({ limit: 50 }));
      expect(items.filter(({ id }) => id.startsWith('DEMO-'))).toEqual([]);
      expect((await queries.execute(new GetDailySales({}))).map(({ orders }) => orders)).toEqual([
        1, 1, 1, 1,
      ]);
    });
    expect(await cli.sales()).toMatchObject({ orders: 4, lines: 5, revenue: '6279.875' });
    const archive = JSON.parse((await cli.run('report', 'sample')).out);
    expect(archive['sales.orders']).toHaveLength(63);
    expect(archive['sales.orders']).toContainEqual(expect.objectContaining({ id: mixed }));
  });
});

describe('the other commands', () => {
  it('migrates, rebuilds, and gives no link for an unknown user', async () => {
    await using cli = await createCli();
    expect(await cli.run('migrate')).toEqual({
      code: 0,
      out: 'The database is up to date.',
      error: '',
    });
    expect((await cli.run('rebuild')).code).toBe(0);
    expect(await cli.sales()).toEqual({ orders: 0, lines: 0, revenue: '0.00', topCustomers: [] });
    const { code, out, error } = await cli.run('link', 'nobody@example.com');
    expect([code, out]).toEqual([1, '']);
    expect(error).toMatch(/^[^\n]*nobody@example.com[^\n]*$/);
  });

  it.each([
    [[]],
    [['export']],
    [['import']],
    [['import', 'a', '--dates=ymd']],
    [['import', 'a', '--force']],
    [['report', 'stock']],
    [['link']],
    [['migrate', 'down']],
  ])('gives the usage and exit code 2 for %j', async (args) => {
    await using cli = await createCli({ embedded: true });
    expect(await cli.run(...args)).toMatchObject({
      code: 2,
      out: '',
      error: expect.stringContaining('Usage:'),
    });
  });
});
