import { quote } from '../run/faults.js';
import type { ReadOptions } from '../run/options.js';
import { either, worded, type Message } from '../run/wording.js';
import { fromSerial, hasShortYear, readDate, type DateOrder } from '../values/dates.js';
import { readNumber, type DecimalMark } from '../values/numbers.js';
import type { Cell } from './grid.js';

export const CHOOSE = {
  dates: either('Pass --dates dmy or --dates mdy.', 'Choose the order of day and month.'),
  decimal: either('Pass --decimal point or --decimal comma.', 'Choose the decimal mark.'),
};

export function firstIn(order: DateOrder): string {
  return `the ${order === 'dmy' ? 'day' : 'month'} first`;
}

/** Why a cell has no one meaning. */
export class Unreadable {
  constructor(
    readonly cause: Message,
    readonly option?: keyof ReadOptions,
  ) {}
}

/** The cell's number in plain notation. With no `mark`, it must read the same with both. */
export function numberIn(cell: Cell, mark: DecimalMark | undefined): string | Unreadable {
  const text = String(cell);
  const known = typeof cell === 'number' ? 'point' : mark;
  const number = readNumber(text, known ?? 'point');
  if (known && number !== undefined) return number;

  const other = readNumber(text, known === 'comma' ? 'point' : 'comma');
  if (number === other) {
    return (
      number ??
      new Unreadable(
        `${quote(text)} is not a number. Write only digits, a sign and a decimal mark.`,
      )
    );
  }
  return new Unreadable(
    known
      ? worded`${quote(text)} is not a number with a decimal ${known}, which this file is read with. Write all of its numbers one way, or ${either('pass --decimal', 'choose the decimal mark')}.`
      : worded`${quote(text)} may be ${number ?? 'no number'} or ${other ?? 'no number'}. ${CHOOSE.decimal}`,
    'decimal',
  );
}

/** The cell's instant. With no `order`, it must read the same with both. */
export function dateIn(
  text: string,
  order: DateOrder | undefined,
  given: ReadOptions['dates'],
): number | Unreadable {
  if (/^\d{5}([.,]\d+)?$/.test(text)) {
    const date = given === 'serial' ? fromSerial(Number(text.replace(',', '.'))) : undefined;
    const cause = worded`${quote(text)} may be a spreadsheet's count of days since 1900. If it is, ${either('pass --dates serial', 'choose spreadsheet day numbers')}.`;
    return date ?? new Unreadable(cause, 'dates');
  }
  const open = given !== 'dmy' && given !== 'mdy' && hasShortYear(text);
  const date = readDate(text, order ?? 'dmy');
  if (order && date !== undefined && !open) return date;

  const other = readDate(text, order === 'mdy' ? 'dmy' : 'mdy');
  if (date === undefined && other === undefined) {
    return new Unreadable(
      `${quote(text)} is not a date. Write it like 2024-12-31 or 2024-12-31 14:30.`,
    );
  }
  if (date !== undefined && date === other && !open) return date;
  return new Unreadable(
    order && !open
      ? worded`${quote(text)} is not a date with ${firstIn(order)}, which this file is read with. Write all of its dates one way, or ${either('pass --dates', 'choose the order')}.`
      : worded`${quote(text)} may have the day or the month first. ${CHOOSE.dates}`,
    'dates',
  );
}
