import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { AddSample, IsSampleActive, UndoImport, type Desk } from '@desk/composition';
import { importFiles } from '@desk/import';
import {
  AddProduct,
  CorrectProduct,
  GetProduct,
  ListProducts,
  Restock,
} from '@desk/inventory/application';
import { Price, Product } from '@desk/inventory/domain';
import {
  CancelOrder,
  GetDailySales,
  GetOrder,
  ListCustomers,
  PlaceOrder,
} from '@desk/sales/application';
import { GetShipment } from '@desk/shipping/application';
import { itOnServer } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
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

  it('says what to do about a row that was corrected at the desk, and that works', async () => {
    await using cli = await createCli();
    await cli.run('import', SHOP);
    await withDesk(cli.env, ({ commands }) =>
      commands.execute(new CorrectProduct('1', { name: 'Sencha' }, {})),
    );
    const { code, error } = await cli.run('import', SHOP);
    expect([code, error]).toEqual([
      1,
      expect.stringContaining('a correction made at the desk stays'),
    ]);
    const [, place] = /If the desk is right, leave this line out with --skip "(.*?)"/.exec(error);
    expect(await cli.run('import', SHOP, '--skip', place)).toMatchObject({
      code: 0,
      out: expect.stringContaining('orders: 0 added, 3 already'),
    });
  });

  it('takes a code for the product that was stored with spaces around it, unless one has it exactly', async () => {
    await using cli = await createCli();
    await withDesk(cli.env, ({ ambit }) =>
      ambit.run(() => {
        const rest = { unitPrice: Price.of('1'), stock: 9, reorderLevel: 0, discontinued: false };
        for (const id of ['1 ', ' 2', '2', '3 ']) {
          ambit.repository(Product).add(Product.list({ id, name: 'Old', ...rest }));
        }
      }),
    );
    const { error } = await cli.run('import', cli.file('a.csv', [row(1, 1, '1'), row(1, 1, '2')]));
    expect(error).toContain('Product 1 is taken to be the one that the desk has as "1 ".');
    expect((await cli.run('import', SHOP, '--skip', 'products.csv')).code).toBe(0);
    await withDesk(cli.env, async ({ queries }) => {
      expect((await queries.execute(new ListProducts({ limit: 9 }))).items).toHaveLength(4);
      for (const id of ['1', '501']) {
        const { lines } = await queries.execute(new GetOrder(id));
        expect(lines.map(({ productId }) => productId).sort()).toEqual(['1 ', '2']);
      }
    });
  });

  it('names the countries that the desk does not know', async () => {
    await using cli = await createCli({ embedded: true });
    const rows = ['England', 'Germny', 'EIRE', 'Germny'].map((country, invoice) =>
      row(invoice + 1).replace('France', country),
    );
    expect(await cli.run('import', cli.file('a.csv', rows), '--dry-run')).toMatchObject({
      code: 0,
      error: expect.stringContaining('does not know are kept as written: "Germny". '),
    });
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

describe('undo', () => {
  it('removes what one import added and nothing else, after which it can be imported again', async () => {
    await using cli = await createCli();
    await cli.run('import', cli.file('a.csv', [row(1)]));
    const before = await cli.sales();
    const second = [SHOP, cli.file('b.csv', [row(1), row(2), row(3, 1, 'CUP')])];
    expect((await cli.run('import', ...second)).error).toMatch(
      /date from 2024-0.* to 2024-12-01.\nTo undo this import: npm run -s desk -- undo 2$/,
    );

    const undone = await cli.run('undo', '2');
    expect(undone).toMatchObject({ code: 0, out: expect.stringMatching(/3 cus.*4 pro.*5 orders/) });
    expect(await cli.run('undo', '2')).toEqual(undone);
    expect(await cli.sales()).toEqual(before);
    await withDesk(cli.env, async ({ ambit, queries }) => {
      const left = await ambit.read((scope) =>
        scope.sql(`select id from sales.customers union all select id from inventory.products
                   union all select order_id from shipping.shipments`),
      );
      expect(left).toEqual([{ id: '7' }, { id: 'MUG' }, { id: '1' }]);
      expect(await queries.execute(new GetDailySales({}))).toMatchObject([{ revenue: '2.50' }]);
    });

    expect((await cli.run('import', ...second)).out).toContain('orders: 5 added, 1 already');
    expect((await cli.run('report', 'imports')).out).toMatch(
      /^3 .* imported .*b.csv\n2 .* undone .*\n1 .* imported +1 customers, 1 products, 1 orders .*a.csv$/,
    );
    expect(await cli.run('undo', 'x')).toMatchObject({ code: 1, error: 'There is no import x.' });
  });

  it('is refused while later work depends on the import, and names that work', async () => {
    await using cli = await createCli();
    await cli.run('import', SHOP);
    await cli.run('import', cli.file('a.csv', [row(1, 1, '2')]));
    const placed = await withDesk(cli.env, async ({ commands }) => {
      await commands.execute(new CancelOrder('503', null));
      await commands.execute(new Restock('3', 1));
      const lines = [{ productId: '1', quantity: 5 }];
      return commands.execute(new PlaceOrder({ customerId: 'INN', lines }));
    });
    const before = await cli.sales();
    const { code, error } = await cli.run('undo', '1');
    expect([code, ...error.split('\n')]).toEqual([
      1,
      'Import 1 cannot be undone, since later work depends on it.',
      'Import 2 has orders with its customers or products: undo that one first.',
      `Order ${placed} has its customer INN.`,
      'Its order 503 has been cancelled since.',
      'Its product 1 has changed since, or its stock has.',
      'Its product 3 has changed since, or its stock has.',
    ]);
    expect(await cli.sales()).toEqual(before);
  });

  it('stops an import that is under way, whose orders would lack their products', async () => {
    await using cli = await createCli();
    await cli.run('import', cli.file('a.csv', [row(1)]));
    const report = await withDesk(cli.env, ({ commands, queries }) => {
      const execute = async (command: any) => {
        if (command.kind === 'orders') await commands.execute(new UndoImport('1'));
        return commands.execute(command);
      };
      const file = cli.file('b.csv', [row(2)]);
      return importFiles([file], async () => ({ commands: { execute }, queries }));
    });
    expect(report).toMatchObject({ outcome: 'stopped', failure: expect.stringMatching(/undone/) });
    expect(await cli.sales()).toMatchObject({ orders: 0 });
  });

  itOnServer('refuses by name the imports made before the desk noted what they add', async () => {
    await using cli = await createCli();
    await cli.run('import', SHOP);
    await withClient(cli.env.DATABASE_URL!, (client) =>
      client.query(`drop table desk.imported_records, desk.imports;
                    delete from migrations where name like 'CreateImports%'`),
    );
    expect((await cli.run('report', 'imports')).out).toMatch(/^1 +Earlier imports, which cannot/);
    expect(await cli.run('undo', '1')).toMatchObject({
      code: 1,
      error: expect.stringContaining('made before the desk noted'),
    });
    await cli.run('import', SHOP, cli.file('a.csv', [row(1)]));
    expect((await cli.run('undo', '2')).code).toBe(0);
    expect(await cli.sales()).toMatchObject(SHOP_SALES);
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
    [['undo']],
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
