import { setTimeout } from 'node:timers/promises';
import { withClient } from '@tools/postgres/server';
import type { Desk } from '../desk.js';
import { textOf } from '../pages.js';

const WAITING = `select from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;

export function inspector(desk: Desk) {
  it('shows amounts as they print, the statement that met a conflict, and who won', async () => {
    const product = await desk.addProduct('Contested', '6.75');
    await withClient(desk.databaseUrl, (watcher) =>
      withClient(desk.databaseUrl, async (blocker) => {
        // Both deliveries read the stock, and then wait to write it.
        await blocker.query('begin');
        await blocker.query('select from inventory.products where id = $1 for update', [
          product.id,
        ]);
        const restock = () => desk.api('POST', `/products/${product.id}/restock`, { quantity: 2 });
        const both = Promise.all([restock(), restock()]);
        while ((await watcher.query(WAITING)).rows.length < 2) await setTimeout(20);
        await blocker.query('rollback');
        await both;
      }),
    );

    const { operations } = await (await desk.admin.request.get('/inspector?data=')).json();
    const loser = operations.find(({ name, attempts }) => name === 'Restock' && attempts === 2);
    const page = await desk.open(`/inspector#${loser.id}`);
    const detail = page.locator('#detail');
    const text = await textOf(detail, 'Lost to Restock');
    expect(text).toMatch(/on main: conflict.*Not run COMMIT/);
    expect(text).not.toMatch(/22P02|pass `retry`/);
    expect(await textOf(detail.locator('pre.failed'))).toMatch(/^Failed here.*update.*products/);

    await detail.getByRole('link').click();
    expect(await textOf(detail, /Attempts\s*1/)).toContain('stock 100 → 102');

    await page.goto(`/inspector#${operations.find(({ name }) => name === 'AddProduct').id}`);
    expect(await textOf(detail, 'Contested')).toContain('unitPrice 6.75');
  });
}
