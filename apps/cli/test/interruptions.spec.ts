import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { setTimeout } from 'node:timers/promises';
import { fileURLToPath } from 'node:url';
import type { Client } from 'pg';
import { describeOnServer } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { createCli } from './cli.js';

const LAUNCHER = fileURLToPath(new URL('../../../tools/workspace/bin/app.js', import.meta.url));
const WAITING = `from pg_stat_activity where datname = current_database() and wait_event_type = 'Lock'`;
const SALES = { orders: 600, lines: 12_000, revenue: '18000.00' };
const ROWS = Array.from(
  { length: 12_000 },
  (_, index) => `${1000 + (index % 600)},P${index % 37},Mug,1,2024-12-01,1.5,${index % 6},Peru`,
);

/** Makes the batch of an order wait, after its lines are sent, until `blocker` rolls back. */
async function holdBack(blocker: Client, ...orderIds: string[]) {
  await blocker.query('begin');
  await blocker.query(
    `insert into shipping.shipments (order_id, status, version) select unnest($1::text[]), 'pending', 1`,
    [orderIds],
  );
}

async function untilWaiting(client: Client, count: number) {
  while ((await client.query(`select ${WAITING}`)).rows.length < count) await setTimeout(20);
}

async function linesPerOrder(client: Client): Promise<number[]> {
  const { rows } = await client.query(
    `select count(l.*)::int as lines from sales.orders o join shipping.shipments s on s.order_id = o.id
       left join sales.order_lines l on l.order_id = o.id group by o.id
      union all select 0 from sales.orders where id not in (select order_id from shipping.shipments)`,
  );
  return rows.map(({ lines }) => lines);
}

describeOnServer('an import that does not run alone to its end', () => {
  it.each(['SIGKILL', 'SIGINT'] as const)(
    'leaves whole orders after %s, and a second run finishes',
    async (signal) => {
      await using cli = await createCli();
      const [url, file] = [cli.env.DATABASE_URL!, cli.file('a.csv', ROWS)];
      await cli.run('migrate');
      await withClient(url, (watcher) =>
        withClient(url, async (blocker) => {
          // The third and fourth batches, so that both of those in flight wait.
          await holdBack(blocker, '1200', '1300');
          const child = spawn(process.execPath, [LAUNCHER, 'cli', 'import', file], {
            env: { ...process.env, ...cli.env },
            stdio: 'ignore',
          });
          const exit = once(child, 'exit');
          await Promise.race([untilWaiting(watcher, 2), exit]);
          child.kill(signal);
          await blocker.query('rollback');
          expect(await exit).toEqual(signal === 'SIGKILL' ? [null, signal] : [1, null]);
          const lines = await linesPerOrder(watcher);
          expect(new Set(lines)).toEqual(new Set([20]));
          expect(lines.length).toBeLessThan(600);
        }),
      );
      expect((await cli.run('import', file)).code).toBe(0);
      expect(await cli.sales()).toMatchObject(SALES);
      // The two runs are one import.
      expect((await cli.run('undo', '1')).out).toContain('6 customers, 37 products, 600 orders');
    },
    180_000,
  );

  it('says so when it loses its connections, and a second run finishes', async () => {
    await using cli = await createCli();
    const [url, file] = [cli.env.DATABASE_URL!, cli.file('a.csv', ROWS)];
    await cli.run('migrate');
    const result = await withClient(url, (watcher) =>
      withClient(url, async (blocker) => {
        await holdBack(blocker, '1200', '1300');
        const running = cli.run('import', file);
        await Promise.race([untilWaiting(watcher, 2), running]);
        await watcher.query(`select pg_terminate_backend(pid, 10000) ${WAITING}`);
        await blocker.query('rollback');
        return running;
      }),
    );
    expect(result).toMatchObject({
      code: 1,
      error: expect.stringContaining('Run it again to finish'),
    });
    expect((await cli.run('import', file)).code).toBe(0);
    expect(await cli.sales()).toMatchObject(SALES);
  });

  it('adds each order once when two imports race', async () => {
    await using cli = await createCli();
    const [url, file] = [cli.env.DATABASE_URL!, cli.file('a.csv', ROWS)];
    await cli.run('migrate');
    const results = await withClient(url, (watcher) =>
      withClient(url, async (blocker) => {
        await holdBack(blocker, '1000', '1100');
        const both = Promise.all([1, 2].map(() => cli.run('import', file, '--json')));
        await Promise.race([untilWaiting(watcher, 4), both]);
        await blocker.query('rollback');
        return both;
      }),
    );
    expect(results).toMatchObject([{ code: 0 }, { code: 0 }]);
    const [first, second] = results.map(({ out }) => JSON.parse(out).written.orders.added);
    expect(first + second).toBe(600);
    expect(await cli.sales()).toMatchObject(SALES);
  });
});
