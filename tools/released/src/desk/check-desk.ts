import assert from 'node:assert/strict';
import { join } from 'node:path';
import type { Folder } from '@tools/checks';
import { runJobs } from '../jobs.js';
import type { Pair } from '../pair.js';
import { until, withDesk, type Desk, type Json } from './desk.js';
import { ADMIN, answersOf, CLERK, storeData, type Stored } from './store-data.js';

const DELIVERY_MS = 60_000;

/** Has the released desk store data, and today's open it and deliver its messages. */
export async function checkDesk({ released, today }: Pair<Folder>, scratch: string): Promise<void> {
  const upgrade = async (folder: string, url: string): Promise<void> => {
    const settings = { DATABASE_URL: url, DESK_DATA: join(scratch, folder), DESK_WORKER: 'on' };
    const stored = await storeData(released, settings);
    await withDesk(today, { ...settings, DESK_WORKER: 'off' }, (desk) => checkOpened(desk, stored));
    await withDesk(today, settings, (desk) => checkDelivered(desk, stored));
  };
  await runJobs({
    'its embedded desk opens whole, and delivers its messages': () => upgrade('embedded', ''),
    'its desk on PostgreSQL opens whole, and delivers its messages': (url) =>
      upgrade('server', url),
  });
}

async function checkOpened(
  desk: Desk,
  { sessions, orders, answers, keyed, unusedLink }: Stored,
): Promise<void> {
  const expectSameAnswers = async (): Promise<void> => {
    const now = await answersOf(desk, sessions.admin, Object.values(orders));
    assert.deepEqual(withoutAdditions(now, answers), answers);
  };
  await expectSameAnswers();

  for (const { path, request, answer } of keyed) {
    assert.equal(
      (await desk.send(path, request)).id,
      answer.id,
      `${path} gives its stored result.`,
    );
  }
  const { path, request } = keyed.at(-1) ?? assert.fail('No request had a key.');
  const other = { ...request, body: { ...request.body, customerId: 'OTHER' } };
  assert.equal((await desk.fetch(path, other)).status, 422, 'A key refuses another request.');
  await expectSameAnswers();

  for (const account of [ADMIN, CLERK]) await desk.send('/v1/session', { body: account });
  await desk.send('/v1/password', { body: { token: unusedLink, password: ADMIN.password } });
}

async function checkDelivered(desk: Desk, { sessions, orders, answers }: Stored): Promise<void> {
  const headers = sessions.admin;
  const get = (path: string): Promise<Json> => desk.send(`/v1/${path}`, { headers });
  const becomes = (path: string, status: string): Promise<void> => {
    assert.notEqual(
      answers[`/v1/${path}`]?.status,
      status,
      `The message for ${path} was not left waiting.`,
    );
    const holds = async (): Promise<boolean> =>
      ((await (await desk.fetch(`/v1/${path}`, { headers })).json()) as Json).status === status;
    return until(`${path} is ${status}`, holds, DELIVERY_MS);
  };
  await becomes(`orders/${orders.cancelled}/shipment`, 'cancelled');
  await becomes(`orders/${orders.expiring}`, 'expired');
  await becomes(`orders/${orders.expiring}/shipment`, 'cancelled');

  // Daily sales add up the events, so they match the orders only if each event counted once.
  const total = ({ items }: Json): number =>
    items.reduce((sum: number, { revenue }: Json) => sum + Math.round(revenue * 1e6), 0);
  const before = answers['/v1/reports/daily-sales'];
  const since = `from=${before.items[0].day}`;
  const sold = total(await get(`reports/revenue?by=month&${since}`));
  assert.notEqual(total(before), sold, 'The daily sales had no message left waiting.');
  const counted = async (): Promise<boolean> =>
    total(await get(`reports/daily-sales?${since}`)) === sold;
  await until('the daily sales match the orders', counted, DELIVERY_MS);

  await desk.send(`/v1/orders/${orders.amended}/ship`, { body: {}, headers: sessions.clerk });
}

/** An answer may gain fields. It may not lose or change one, nor gain or lose an item. */
function withoutAdditions(now: Json, before: Json): Json {
  if (typeof now !== 'object' || typeof before !== 'object' || !now || !before) return now;
  if (Array.isArray(now)) return now.map((item, at) => withoutAdditions(item, before[at]));
  return Object.fromEntries(
    Object.keys(before).map((key) => [key, withoutAdditions(now[key], before[key])]),
  );
}
