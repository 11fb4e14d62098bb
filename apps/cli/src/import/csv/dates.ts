export type DateOrder = 'dmy' | 'mdy';

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const YEAR_FIRST = /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)(?<time>.*)$/;
const YEAR_LAST = /^(?<first>\d\d?)([-/.])(?<second>\d\d?)\2(?<year>\d{4})(?<time>.*)$/;
const DAY_AND_NAME = /^(?<day>\d\d?)[- ](?<name>[a-z]{3,9})[- ](?<year>\d{4})(?<time>.*)$/i;
const NAME_AND_DAY = /^(?<name>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})(?<time>.*)$/i;
const TIME =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:\.(\d{1,9}))?)? ?([AP]M)? ?(?:Z|UTC|([+-](?:0\d|1[0-4]))(?::?([0-5]\d))?)?$/i;

/** The instant that the text names, in UTC unless it has an offset. */
export function readDate(text: string, order: DateOrder): Date | undefined {
  const parts = [YEAR_FIRST, YEAR_LAST, DAY_AND_NAME, NAME_AND_DAY]
    .map((form) => form.exec(text)?.groups)
    .find(Boolean);
  if (!parts) return undefined;
  const { year, first, second, name, time = '' } = parts;
  const day = Number(parts['day'] ?? (order === 'dmy' ? first : second));
  const month = name
    ? MONTHS.findIndex((each) => each.startsWith(name.toLowerCase()))
    : Number(parts['month'] ?? (order === 'dmy' ? second : first)) - 1;
  const midnight = new Date(Date.UTC(Number(year), month, day));
  // Date rolls 31 February over into March.
  if (midnight.getUTCMonth() !== month || midnight.getUTCDate() !== day) return undefined;
  const elapsed = time === '' ? 0 : readTime(time);
  if (elapsed === undefined || Number(year) < 1000 || Number(year) > 9000) return undefined;
  return new Date(midnight.getTime() + elapsed);
}

/** The order of the first value that reads only one way, such as `25/12/2024`. */
export function inferDateOrder(values: Iterable<string>): DateOrder | undefined {
  for (const value of values) {
    const dayFirst = readDate(value, 'dmy') !== undefined;
    const monthFirst = readDate(value, 'mdy') !== undefined;
    if (dayFirst !== monthFirst) return dayFirst ? 'dmy' : 'mdy';
  }
  return undefined;
}

/** Milliseconds since midnight UTC. */
function readTime(text: string): number | undefined {
  const match = TIME.exec(text);
  if (!match) return undefined;
  const [, h, m, s = '0', fraction = '', half, zoneHours = '+0', zoneMinutes = '0'] = match;
  if (Number(h) > (half ? 12 : 23) || Number(m) > 59 || Number(s) > 59) return undefined;
  const hours = half ? (Number(h) % 12) + (half.toUpperCase() === 'PM' ? 12 : 0) : Number(h);
  const offset =
    Number(zoneHours) * 60 + Number(zoneMinutes) * (zoneHours.startsWith('-') ? -1 : 1);
  const seconds = (hours * 60 + Number(m) - offset) * 60 + Number(s);
  return seconds * 1000 + Number(fraction.padEnd(3, '0').slice(0, 3));
}
