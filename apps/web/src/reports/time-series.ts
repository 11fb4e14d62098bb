import type { RevenueRow } from '../api/shapes.js';

export type Period = 'month' | 'day';

/** The sales of a month or a day. With no key, it stands for a long run of them without sales. */
export type Point = Omit<RevenueRow, 'label'>;

const MAX_GAP = 12;

/** The rows, oldest first, with the periods between them that had no sales. */
export function fillGaps(rows: readonly Point[], period: Period): Point[] {
  return rows.flatMap((row, index) => {
    const gap = keysBetween(rows[index - 1]?.key, row.key, period);
    return [...gap.map((key) => ({ key, orders: 0, revenue: '0' })), row];
  });
}

function keysBetween(
  first: string | null | undefined,
  last: string | null,
  period: Period,
): (string | null)[] {
  if (!first || !last) return [];
  const keys: string[] = [];
  for (let key = after(first, period); key < last; key = after(key, period)) {
    if (keys.push(key) > MAX_GAP) return [null];
  }
  return keys;
}

function after(key: string, period: Period): string {
  const date = new Date(key);
  if (period === 'month') date.setUTCMonth(date.getUTCMonth() + 1);
  else date.setUTCDate(date.getUTCDate() + 1);
  return date.toISOString().slice(0, key.length);
}
