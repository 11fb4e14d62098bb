import { Fault, quote } from '../faults.js';
import { readDate } from './dates.js';
import { readNumber } from './numbers.js';
import type { Sheet } from './sheet.js';
import type { CsvRecord } from './table.js';

const MAX_ID_LENGTH = 64;
const MAX_TEXT_LENGTH = 500;

/** Reads one record's cells as typed values. Each refusal names the file, line and column. */
export class Row {
  constructor(
    private readonly sheet: Sheet,
    private readonly record: CsvRecord,
  ) {
    const { names, delimiter } = sheet.header;
    const width = names.findLastIndex(Boolean) + 1;
    const { cells } = record;
    // Even an empty cell too many may be the last of a row whose values have shifted.
    if (cells.length < width || cells.slice(width).some(Boolean) || cells.length > sheet.width) {
      throw this.fault(
        undefined,
        `The row has ${cells.length} values, but the header has ${width}.` +
          (cells.length > width ? ` Put a value that contains ${quote(delimiter)} in quotes.` : ''),
      );
    }
  }

  get place(): string {
    return `${this.sheet.file}, line ${this.record.line}`;
  }

  fault(column: string | undefined, cause: string): Fault {
    const { sheet, record } = this;
    return new Fault(
      { file: sheet.file, line: record.line, column: column && sheet.spelling(column) },
      cause,
    );
  }

  /** Whether the cell has a value. Exports write an absent one as nothing, `NULL` or `\N`. */
  has(column: string): boolean {
    return !/^(|NULL|null|\\N)$/.test(this.sheet.cell(this.record, column));
  }

  text(column: string, maxLength = MAX_TEXT_LENGTH): string {
    if (!this.has(column)) throw this.fault(column, 'A value is required.');
    const text = this.sheet.cell(this.record, column);
    if (text.length > maxLength) {
      throw this.fault(
        column,
        `The value has ${text.length} characters. The limit is ${maxLength}.`,
      );
    }
    return text;
  }

  optionalText(column: string): string | null {
    return this.has(column) ? this.text(column) : null;
  }

  id(column: string): string {
    const text = this.text(column, MAX_ID_LENGTH);
    if (/^\d[.,]\d+E\+\d+$/i.test(text)) {
      throw this.fault(
        column,
        `${quote(text)} is an id that a spreadsheet has rounded. Export it as text.`,
      );
    }
    // A data frame writes a column of whole numbers as `17850.0`.
    return text.replace(/^(\d+)[.,]0+$/, '$1');
  }

  /** Plain decimal text, with at most 12 digits before the point and 4 after it. */
  decimal(column: string): string {
    return this.bounded(column, this.number(column, this.text(column)));
  }

  /** As `decimal`, and `15%` is `0.15`. */
  fraction(column: string): string {
    const text = this.text(column);
    if (!text.endsWith('%')) return this.decimal(column);
    const [whole = '', decimals = ''] = this.number(column, text.slice(0, -1).trim()).split('.');
    const digits = whole.replace(/\d+/, (each) => each.padStart(3, '0'));
    const shifted = `${digits.slice(0, -2)}.${digits.slice(-2)}${decimals}`;
    return this.bounded(column, shifted.replace(/\.?0*$/, ''));
  }

  integer(column: string, min: number, max: number): number {
    const text = this.text(column);
    const number = this.number(column, text);
    if (number.includes('.') || Number(number) < min || Number(number) > max) {
      throw this.fault(column, `${quote(text)} is not a whole number from ${min} to ${max}.`);
    }
    return Number(number);
  }

  flag(column: string): boolean {
    const text = this.text(column);
    if (/^(-?1([.,]0+)?|t|true|y|yes)$/i.test(text)) return true;
    if (/^(0([.,]0+)?|f|false|n|no)$/i.test(text)) return false;
    throw this.fault(column, `${quote(text)} is neither true nor false. Write 1 or 0.`);
  }

  date(column: string): Date {
    const text = this.text(column);
    const { dateOrder } = this.sheet;
    const date = readDate(text, dateOrder ?? 'dmy');
    if (!date) {
      const order = dateOrder ? ` in this file's order (${dateOrder})` : '';
      throw this.fault(column, `${quote(text)} is not a date${order}. Write it like 2024-12-31.`);
    }
    if (!dateOrder && date.getTime() !== readDate(text, 'mdy')?.getTime()) {
      throw this.fault(
        column,
        `${quote(text)} may have the day or the month first. Pass --dates dmy or --dates mdy.`,
      );
    }
    return date;
  }

  private number(column: string, text: string): string {
    const { decimalMark } = this.sheet;
    const number = readNumber(text, decimalMark ?? 'point');
    const other = readNumber(text, decimalMark === 'comma' ? 'point' : 'comma');
    if (!decimalMark && number !== other) {
      throw this.fault(
        column,
        `${quote(text)} may be ${number ?? 'no number'} or ${other ?? 'no number'}. Pass --decimal point or --decimal comma.`,
      );
    }
    if (number !== undefined) return number;
    throw this.fault(
      column,
      other === undefined
        ? `${quote(text)} is not a number. Write only digits, a sign and a decimal mark.`
        : `${quote(text)} is not a number with a decimal ${decimalMark}, which this file is read with.`,
    );
  }

  private bounded(column: string, number: string): string {
    if (/^-?\d{1,12}(\.\d{1,4})?$/.test(number)) return number;
    throw this.fault(
      column,
      `${number} has more than 12 digits before the decimal mark, or more than 4 after it.`,
    );
  }
}
