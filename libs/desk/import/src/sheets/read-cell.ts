import { quote } from '../run/faults.js';
import type { ReadOptions } from '../run/options.js';
import { fromSerial, hasShortYear, readDate, type DateOrder } from '../values/dates.js';
import { readNumber, withoutFloatNoise, type DecimalMark } from '../values/numbers.js';
import type { Cell } from './grid.js';

/** Why a cell has no one meaning. */
export class Unreadable {
  constructor(
    readonly cause: string,
    readonly option?: keyof ReadOptions,
  ) {}
}

/** The cell's number in plain notation. With no `mark`, it must read the same with both. */
export function numberIn(cell: Cell, mark: DecimalMark | undefined): string | Unreadable {
  const text = String(cell);
  const known = typeof cell === 'number' ? 'point' : mark;
  const number = readNumber(text, known ?? 'point');
  if (known && number !== undefined) return withoutFloatNoise(number);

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
      ? `${quote(text)} is not a number with a decimal ${known}, which this file is read with. Write all of its numbers one way, or pass --decimal.`
      : `${quote(text)} may be ${number ?? 'no number'} or ${other ?? 'no number'}. Pass --decimal point or --decimal comma.`,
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
    const cause = `${quote(text)} may be a spreadsheet's count of days since 1900. If it is, pass --dates serial.`;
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
      ? `${quote(text)} is not a date with the ${order === 'dmy' ? 'day' : 'month'} first, which this file is read with. Write all of its dates one way, or pass --dates.`
      : `${quote(text)} may have the day or the month first. Pass --dates dmy or --dates mdy.`,
    'dates',
  );
}
