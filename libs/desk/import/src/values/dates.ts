export type DateOrder = 'dmy' | 'mdy';

const DAY = 86_400_000;
const SERIAL_OF_1970 = 25_569;

const MONTHS =
  'january february march april may june july august september october november december'.split(
    ' ',
  );

const FORMS = [
  /^(?<year>\d{4})([-/.])(?<month>\d\d?)\2(?<day>\d\d?)(?<time>.*)$/,
  /^(?<first>\d\d?)([-/.])(?<second>\d\d?)\2(?<year>\d{4}|\d\d)(?<time>.*)$/,
  /^(?<day>\d\d?)[- ](?<name>[a-z]{3,9})[- ](?<year>\d{4}|\d\d)(?<time>.*)$/i,
  /^(?<name>[a-z]{3,9}) (?<day>\d\d?),? (?<year>\d{4})(?<time>.*)$/i,
  /^(?<year>(?:19|20)\d\d)(?<month>\d\d)(?<day>\d\d)(?<time>.*)$/,
];
const TIME =
  /^(?:T|,? +)(\d\d?):(\d\d)(?::(\d\d)(?:[.,](\d{1,9}))?)?\s?([AP]M)? ?(?:Z|UTC|([+-](?:0\d|1[0-4]))(?::?([0-5]\d))?)?$/i;

/** The instant that the text names, in ms since 1970. It is in UTC unless it has an offset. */
export function readDate(text: string, order: DateOrder): number | undefined {
  const parts = FORMS.find((form) => form.test(text))?.exec(text)?.groups;
  if (!parts) return undefined;
  const { first, second, name, time = '' } = parts;
  const year = fullYear(parts['year'] ?? '');
  const day = Number(parts['day'] ?? (order === 'dmy' ? first : second));
  const month = name
    ? MONTHS.findIndex((each) => each.startsWith(name.toLowerCase()))
    : Number(parts['month'] ?? (order === 'dmy' ? second : first)) - 1;
  const midnight = new Date(Date.UTC(year, month, day));
  // Date rolls 31 February over into March.
  if (midnight.getUTCMonth() !== month || midnight.getUTCDate() !== day) return undefined;
  const elapsed = time === '' ? 0 : readTime(time);
  if (elapsed === undefined || year < 1000 || year > 9000) return undefined;
  return midnight.getTime() + elapsed;
}

/** Whether the text is like `10/12/01`, where even the year may come first. */
export function hasShortYear(text: string): boolean {
  return /^\d\d?([-/.])\d\d?\1\d\d(?!\d)/.test(text);
}

/** The instant of a spreadsheet's count of days, to the second. */
export function fromSerial(days: number): number | undefined {
  // Spreadsheets count a 29 February 1900, so the days before it are off by one.
  if (!(days >= 61 && days < 2_500_000)) return undefined;
  return Math.round(((days - SERIAL_OF_1970) * DAY) / 1000) * 1000;
}

function fullYear(text: string): number {
  const year = Number(text);
  if (text.length > 2) return year;
  return year + (year < 69 ? 2000 : 1900);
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
