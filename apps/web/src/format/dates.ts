// The desk's days are in UTC. In local time, an imported order would move to the day before.
const DAY = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeZone: 'UTC' });
const MONTH = new Intl.DateTimeFormat('en-GB', {
  month: 'short',
  year: 'numeric',
  timeZone: 'UTC',
});
const TIME = new Intl.DateTimeFormat('en-GB', { dateStyle: 'medium', timeStyle: 'short' });

export function formatDay(time: string): string {
  return DAY.format(new Date(time));
}

export function formatMonth(time: string): string {
  return MONTH.format(new Date(time));
}

/** In the user's own time zone. */
export function formatTime(time: string): string {
  return TIME.format(new Date(time));
}
