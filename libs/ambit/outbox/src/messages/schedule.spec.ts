import { parseCronItem } from 'graphile-worker';
import { Schedule } from './schedule.js';

const scheduleOf = (cron: string, timeZone?: string) =>
  new Schedule(parseCronItem, 'nightly', { cron, timeZone, command: () => ({}) });

/** The times in UTC at which it is due on a day. */
function timesOn(day: string, cron: string, timeZone?: string): string[] {
  const [schedule, start] = [scheduleOf(cron, timeZone), Date.parse(day)];
  const times: string[] = [];
  for (let due = start + 86_400_000; (due = schedule.latest(start - 1, due - 1)!);)
    times.unshift(new Date(due).toISOString().slice(11, 16));
  return times;
}

describe('a schedule', () => {
  it('is in UTC, or in its zone', () => {
    expect(timesOn('2026-07-01', ' 30  3,15 * * 3 ')).toEqual(['03:30', '15:30']);
    expect(timesOn('2026-07-02', '30 3,15 * * 3')).toEqual([]);
    expect(timesOn('2026-07-01', '0 0 2 * *', 'Asia/Kolkata')).toEqual(['18:30']);
  });

  it('is due once at a time that summer time skips or repeats', () => {
    expect(timesOn('2026-03-29', '30 2 * * *', 'Europe/Oslo')).toEqual(['01:00']);
    expect(timesOn('2026-10-25', '30 2 * * *', 'Europe/Oslo')).toEqual(['00:30']);
    expect(timesOn('2026-10-25', '0 3 * * *', 'Europe/Oslo')).toEqual(['02:00']);
    for (const day of ['2026-03-29', '2026-10-25'])
      expect(timesOn(day, '30 * * * *', 'Europe/Oslo')).toHaveLength(24);
  });

  it.each(['', '@daily', '* * * *', '* * * * * *', '60 * * * *', '*/0 * * * *', '0 0 30 2 *'])(
    'cannot be %j',
    (cron) => expect(() => scheduleOf(cron)).toThrow(`The schedule of nightly, '${cron}'`),
  );

  it('can be the 29th of February', () => {
    expect(timesOn('2028-02-29', '0 0 29 2 *')).toEqual(['00:00']);
  });
});
