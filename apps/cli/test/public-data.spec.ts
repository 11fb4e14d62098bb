import { describeWithData, itOnServer, sharedData } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { createCli } from './cli.js';

const NORTHWIND = { orders: 830, lines: 2155, revenue: '1265793.0395' };

/** Changes whenever a row of any table is written or removed. */
const stateOf = (url: string) =>
  withClient(url, async (client) => {
    const { rows } = await client.query(
      `select relid::regclass::text as name from pg_stat_user_tables order by 1`,
    );
    const parts = rows.map(
      ({ name }) =>
        `select '${name}' as name, md5(string_agg(xmin || t::text, '' order by t::text)) from ${name} t`,
    );
    return (await client.query(`${parts.join(' union all ')} order by 1`)).rows;
  });

describeWithData('the public data', () => {
  async function importNorthwindTwice(embedded: boolean) {
    await using cli = await createCli({ embedded });
    const url = cli.env.DATABASE_URL;
    const first = await cli.run('import', sharedData('northwind'));
    expect(first).toMatchObject({ code: 0, out: expect.stringContaining('orders: 830 added') });
    const before = url && (await stateOf(url));

    const second = await cli.run('import', sharedData('northwind'));
    expect(second.code).toBe(0);
    expect(second.out.split('\n').slice(1)).toEqual([
      'customers: 0 added, 91 already there',
      'products: 0 added, 77 already there',
      'orders: 0 added, 830 already there',
    ]);
    if (url) expect(await stateOf(url)).toEqual(before);
    const report = await cli.sales();
    expect(report).toMatchObject(NORTHWIND);
    expect(report.topCustomers[0]).toEqual({
      id: 'QUICK',
      name: 'QUICK-Stop',
      revenue: '110277.305',
    });
  }

  it(
    'imports Northwind on PGlite, and nothing the second time',
    () => importNorthwindTwice(true),
    120_000,
  );

  itOnServer('imports Northwind on PostgreSQL, and writes no row the second time', () =>
    importNorthwindTwice(false),
  );

  it('imports December of Online Retail', async () => {
    await using cli = await createCli();
    expect((await cli.run('import', sharedData('online-retail/december'))).code).toBe(0);
    expect(await cli.sales()).toMatchObject({ orders: 2025, lines: 42_481, revenue: '748957.02' });
  }, 120_000);
});
