import { fillGaps, type Period } from './time-series.js';

const filled = (period: Period, ...keys: string[]) =>
  fillGaps(
    keys.map((key) => ({ key, orders: 1, revenue: '5' })),
    period,
  ).map(({ key, revenue }) => `${key} ${revenue}`);

describe('a time series', () => {
  it('shows the months and days that had no sales', () => {
    expect(filled('month', '2023-11', '2024-02')).toEqual([
      '2023-11 5',
      '2023-12 0',
      '2024-01 0',
      '2024-02 5',
    ]);
    expect(filled('day', '2024-02-28', '2024-03-01')).toEqual([
      '2024-02-28 5',
      '2024-02-29 0',
      '2024-03-01 5',
    ]);
  });

  it('folds a long gap into one point', () => {
    expect(filled('month', '1998-05', '2026-01')).toEqual(['1998-05 5', 'null 0', '2026-01 5']);
  });
});
