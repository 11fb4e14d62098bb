import { readdirSync, readFileSync } from 'node:fs';
import { parse } from 'csv-parse/sync';
import { Money } from '@desk/sales/domain';
import { describeWithData, itOnServer, sharedData } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { eventually, serve, useDesk } from './desk.js';

const REVENUE = '1265793.0395';

const sum = (amounts: string[]) => String(amounts.map(Money.of).reduce((a, b) => a.plus(b)));
const revenueOf = (rows) => sum(rows.map(({ revenue }) => revenue));

describeWithData('the desk on Northwind', () => {
  const desk = useDesk();
  const stockOf = async (id) => (await desk.viewer.read(`/v1/products/${id}`)).stock;

  async function upload(query = '') {
    const form = new FormData();
    for (const name of readdirSync(sharedData('northwind'))) {
      if (name.endsWith('.csv'))
        form.append('file', new Blob([readFileSync(sharedData(`northwind/${name}`))]), name);
    }
    const { body } = await desk.admin.post(`/v1/imports${query}`, form);
    return body
      .trim()
      .split('\n')
      .map((line) => JSON.parse(line));
  }

  async function search(query: string) {
    const orders = [];
    for (let after = ''; ;) {
      const { items, next } = await desk.viewer.read(`/v1/orders?limit=100&${query}${after}`);
      orders.push(...items);
      if (next === null) return orders;
      after = `&after=${next}`;
    }
  }

  // xmin changes with any write, even one that puts the same value back.
  const everyRow = () =>
    withClient(desk.env.DATABASE_URL, async (client) => {
      const { rows: tables } = await client.query(
        `select format('%I.%I', schemaname, tablename) as name from pg_tables
          where schemaname in ('sales', 'inventory', 'shipping', 'ambit', 'graphile_worker') order by 1`,
      );
      const rows = tables.map(
        ({ name }) => `select '${name} ' || xmin || t::text as row from ${name} t`,
      );
      return (await client.query(`${rows.join(' union all ')} order by 1`)).rows;
    });

  let dryRun, sampleAfterDryRun, imported;
  beforeAll(async () => {
    dryRun = await upload('?dryRun=true');
    sampleAfterDryRun = (await desk.viewer.read('/v1/desk')).sample;
    imported = await upload();
  });

  it('checks an upload without writing it', () => {
    expect(dryRun.at(-1)).toMatchObject({ outcome: 'checked', found: { orders: 830 } });
    expect(sampleAfterDryRun).toBe(true);
  });

  it('imports an upload, with progress, in place of the sample', async () => {
    expect(new Set(imported.map(({ phase, type }) => phase ?? type))).toEqual(
      new Set(['checking', 'writing', 'result']),
    );
    expect(imported.at(-1)).toMatchObject({
      outcome: 'imported',
      written: { orders: { added: 830 } },
    });
    const report = await desk.viewer.read('/v1/reports/sales');
    expect(report).toMatchObject({ orders: 830, lines: 2155, revenue: REVENUE });
    expect(report.topCustomers[0]).toEqual({
      id: 'QUICK',
      name: 'QUICK-Stop',
      revenue: '110277.305',
    });
    expect((await desk.viewer.read('/v1/orders/10248/history')).items).toEqual([]);
  });

  it.each([
    ['month', 23],
    ['product', 77],
    ['country', 21],
  ])('splits the revenue by %s', async (by, count) => {
    const { items } = await desk.viewer.read(`/v1/reports/revenue?by=${by}&limit=100`);
    expect([items.length, revenueOf(items)]).toEqual([count, REVENUE]);
  });

  it('ranks products, and agrees with the daily sales on a period', async () => {
    expect((await desk.viewer.read('/v1/reports/revenue?by=product&limit=1')).items).toEqual([
      { key: '38', label: 'Côte de Blaye', orders: 24, revenue: '141396.735' },
    ]);
    const year = 'from=1997-01-01&to=1997-12-31';
    for (const report of [`revenue?by=month&${year}`, `daily-sales?${year}`]) {
      expect(revenueOf((await desk.viewer.read(`/v1/reports/${report}`)).items)).toBe(
        '617085.2035',
      );
    }
  });

  it("gives a customer's history", async () => {
    const { orders, revenue, months, products } = await desk.viewer.read(
      '/v1/customers/QUICK/history',
    );
    expect([orders, revenue, revenueOf(months), products.length]).toEqual([
      28,
      '110277.305',
      '110277.305',
      10,
    ]);
  });

  it('pages through every order once, newest first', async () => {
    const orders = await search('q=');
    const times = orders.map(({ placedAt }) => placedAt);
    expect(new Set(orders.map(({ id }) => id)).size).toBe(830);
    expect(times).toEqual(times.toSorted().reverse());
    expect(sum(orders.map(({ total }) => total))).toBe(REVENUE);
  });

  it.each([
    ['status=placed', 21],
    ['customerId=ALFKI', 6],
    ['productId=38', 24],
    ['country=germany', 122],
    ['q=quick-st', 28],
    ['q=10248', 1],
    ['q=Alfreds+Futterkiste', 6],
    ['q=BOLIDO', 3],
    ['country=United+Kingdom', 56],
    ['from=1996-07-04&to=1996-07-08', 4],
    ['country=Germany&status=placed', 2],
  ])('finds by %s', async (query, count) => {
    expect(await search(query)).toHaveLength(count);
  });

  it('gives the product whose code is 7 first', async () => {
    expect((await desk.viewer.read('/v1/products?q=7')).items[0].id).toBe('7');
  });

  it('exports every line', async () => {
    const { headers, body } = await desk.viewer.get('/v1/exports/orders.csv');
    const rows = parse(body, { bom: true, columns: true });
    expect(headers.get('Content-Disposition')).toBe('attachment; filename=orders.csv');
    expect([rows.length, sum(rows.map((row) => row['Line total']))]).toEqual([2155, REVENUE]);
  });

  it('keeps an order and its stock over a restart', async () => {
    const lines = [{ productId: '1', quantity: 4 }];
    const { body } = await desk.clerk.post('/v1/orders', { customerId: 'ALFKI', lines });
    await desk.server.stop();
    desk.server = await serve(desk.env);
    expect(desk.server.setupToken).toBeUndefined();
    expect(await desk.viewer.read(`/v1/orders/${body.id}`)).toEqual(body);
    expect(await stockOf(1)).toBe(39 - 4);
    await eventually(() => desk.viewer.read(`/v1/orders/${body.id}/shipment`));
  });

  itOnServer('changes no row for an order with one line out of stock', async () => {
    await desk.server.stop();
    desk.server = await serve({ ...desk.env, DESK_WORKER: 'off' });
    const before = await everyRow();
    const lines = [
      { productId: '2', quantity: 1 },
      { productId: '5', quantity: 1 },
    ];
    const { body } = await desk.clerk.post(
      '/v1/orders',
      { customerId: 'ALFKI', lines },
      { 'Idempotency-Key': 'k' },
    );
    expect(body).toMatchObject({ status: 409, code: 'OUT_OF_STOCK', productId: '5', available: 0 });
    expect(await everyRow()).toEqual(before);
  });

  it('lists the import, and does not undo it now that an order depends on it', async () => {
    const { importId } = imported.at(-1);
    expect((await desk.admin.read('/v1/imports')).items).toMatchObject([
      { id: importId, status: 'imported', customers: 91, products: 77, orders: 830 },
    ]);
    expect((await desk.admin.post(`/v1/imports/${importId}/undo`, {})).body).toMatchObject({
      status: 409,
      code: 'IMPORT_IN_USE',
      dependents: expect.arrayContaining([expect.stringContaining('has its customer ALFKI')]),
    });
  });
});
