import pg from 'pg';

const MOMENT =
  /^(\d{4,})-(\d\d)-(\d\d)(?:[ T](\d\d):(\d\d)(?::(\d\d)(?:\.(\d+))?)?)? ?(Z|[+-]\d\d(?::?\d\d){0,2})?( BC)?$/;
const ZONED = /:\d\d(\.\d+)? ?(Z|[+-]\d\d(:?\d\d){0,2})( BC)?$/;

/**
 * Reads a timestamp in the ISO style, as `pg` does before an application replaces its parser. With
 * no offset, it is in the zone in which `pg` writes dates.
 */
export function parseMoment(text: string): Date | number | undefined {
  if (/^-?infinity$/.test(text)) return text === 'infinity' ? Infinity : -Infinity;
  const [, years, month, day, hour = 0, minute = 0, second = 0, fraction = '', zone, bc] =
    MOMENT.exec(text) ?? [];
  if (years === undefined) return undefined;
  const days = [bc ? 1 - Number(years) : Number(years), Number(month) - 1, Number(day)] as const;
  const ms = Number(fraction.padEnd(3, '0').slice(0, 3));
  const time = [Number(hour), Number(minute), Number(second), ms] as const;
  const date = new Date(2000, 0, 1, 12);
  if (zone === undefined && !pg.defaults.parseInputDatesAsUTC) {
    date.setFullYear(...days);
    date.setHours(...time);
  } else {
    date.setUTCFullYear(...days);
    date.setTime(date.setUTCHours(...time) - offsetOf(zone ?? 'Z'));
  }
  return Number.isNaN(date.getTime()) ? undefined : date;
}

/** Whether a timestamp's text ends in an offset. */
export function hasOffset(text: string): boolean {
  return ZONED.test(text);
}

function offsetOf(zone: string): number {
  const [hours = 0, minutes = 0, seconds = 0] = zone.match(/\d\d/g)?.map(Number) ?? [];
  return (zone.startsWith('-') ? -1_000 : 1_000) * (hours * 3_600 + minutes * 60 + seconds);
}
