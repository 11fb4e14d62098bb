import { messageOf, show } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { parseCronItem } from 'graphile-worker';
import type { Recurrence } from './api.js';

export const MINUTE = 60_000;
const DAY = 24 * 60 * MINUTE;
/** Longer than any shift of a clock for summer time. */
const BEFORE_SHIFT = 180 * MINUTE;
/** In 28 years each date falls on each day of the week. */
const CALENDAR_DAYS = 28 * 366;

/** Takes a time on the zone's own clock, as if that were UTC. */
type Matcher = (wall: number) => boolean;

/** The minutes at which a recurring command is due. */
export class Schedule {
  private readonly matches: Matcher;
  private readonly isHourly: boolean;
  private readonly clock: Intl.DateTimeFormat | undefined;

  constructor(parse: typeof parseCronItem, name: string, { cron, timeZone }: Recurrence) {
    const refuse = (problem: string, cause?: unknown): AmbitError =>
      new AmbitError('INVALID_OPTION', `The schedule of ${name}, ${show(cron)}, ${problem}`, {
        cause,
      });
    const matcherOf = (pattern: string): Matcher => {
      const { match } = parse({ task: name, match: pattern }, 'it');
      return (wall) => match(digestOf(new Date(wall)));
    };
    const fields = cron.trim().split(/\s+/);
    try {
      this.matches = matcherOf(fields.join(' '));
    } catch (cause) {
      const rule = 'Give five fields of numbers: minute, hour, day, month and day of the week.';
      throw refuse(`is not valid. ${rule} (${messageOf(cause)})`, cause);
    }
    const isDay = matcherOf(['*', '*', ...fields.slice(2)].join(' '));
    let day = 0;
    while (day < CALENDAR_DAYS && !isDay(day * DAY)) day++;
    if (day === CALENDAR_DAYS) throw refuse('names a date that never comes.');
    this.isHourly = fields[1] === '*';
    this.clock = timeZone === undefined ? undefined : clockOf(timeZone);
  }

  /** The last minute that is due, later than `after` and no later than `until`. */
  latest(after: number, until: number): number | undefined {
    for (let time = until - (until % MINUTE); time > after; time -= MINUTE)
      if (this.isDue(time)) return time;
    return undefined;
  }

  /** A time of day that the clock skips is due as it jumps, and one that it repeats is due once. */
  private isDue(time: number): boolean {
    const wall = this.wallOf(time);
    if (this.isHourly) return this.matches(wall);
    for (let skipped = this.wallOf(time - MINUTE) + MINUTE; skipped < wall; skipped += MINUTE)
      if (this.matches(skipped)) return true;
    if (!this.matches(wall)) return false;
    const setBack = this.wallOf(time - BEFORE_SHIFT) + BEFORE_SHIFT - wall;
    return setBack <= 0 || this.wallOf(time - setBack) !== wall;
  }

  private wallOf(time: number): number {
    if (!this.clock) return time;
    const parts = this.clock.formatToParts(time);
    const part = (name: string): number => Number(parts.find(({ type }) => type === name)?.value);
    return Date.UTC(part('year'), part('month') - 1, part('day'), part('hour'), part('minute'));
  }
}

/** Throws a `RangeError` for a zone that does not exist. */
export function clockOf(timeZone: string): Intl.DateTimeFormat {
  const numeric = 'numeric';
  return new Intl.DateTimeFormat('en-US', {
    timeZone,
    hourCycle: 'h23',
    year: numeric,
    month: numeric,
    day: numeric,
    hour: numeric,
    minute: numeric,
  });
}

function digestOf(wall: Date): Record<'min' | 'hour' | 'date' | 'month' | 'dow', number> {
  return {
    min: wall.getUTCMinutes(),
    hour: wall.getUTCHours(),
    date: wall.getUTCDate(),
    month: wall.getUTCMonth() + 1,
    dow: wall.getUTCDay(),
  };
}
