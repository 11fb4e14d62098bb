import { Fault, quote, type Place } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { ReadOptions } from '../run/options.js';
import { LEAVE_IT_OUT, worded, type Message } from '../run/wording.js';
import { isLostId, readId } from '../values/ids.js';
import { fromPercent, splitCurrency } from '../values/numbers.js';
import type { Cell } from './grid.js';
import { numberIn, Unreadable } from './read-cell.js';
import type { Sheet } from './sheet.js';

const ABSENT = new Set<Cell>(['', 'NULL', 'null', '\\N']);

/** Reads one row's cells as typed values. Each refusal names the file, line and column. */
export class Row {
  constructor(
    readonly sheet: Sheet,
    readonly line: number,
    private readonly cells: readonly Cell[],
  ) {}

  /** For a message about another row. */
  get where(): string {
    return `${this.sheet.file}, line ${this.line}`;
  }

  place(column: string): Place {
    return { file: this.sheet.file, line: this.line, column: this.sheet.spelling(column) };
  }

  fault(column: string, cause: Message, option?: keyof ReadOptions): Fault {
    return new Fault(this.place(column), cause, option);
  }

  cell(column: string): Cell {
    return this.cells[this.sheet.table.columns.indexOf(column)] ?? '';
  }

  has(column: string): boolean {
    return !ABSENT.has(this.cell(column));
  }

  text(column: string, maxLength: number = IMPORT_LIMITS.textLength): string {
    const text = String(this.required(column));
    if (text.length > maxLength) {
      throw this.fault(
        column,
        `The value has ${text.length} characters. The limit is ${maxLength}.`,
      );
    }
    if (!/[^ -~]/.test(text)) return text;
    if (/[\0\p{Surrogate}]/u.test(text)) {
      throw this.fault(column, `${quote(text)} has a NUL or half a character in it. Remove that.`);
    }
    return text.replaceAll('\u00A0', ' ');
  }

  optionalText(column: string): string | null {
    return this.has(column) ? this.text(column) : null;
  }

  id(column: string): string {
    const text = this.text(column, IMPORT_LIMITS.idLength);
    const grouped =
      this.sheet.notation.decimalMark === 'comma' && /^\d{1,3}(\.\d{3})+(,0+)?$/.test(text);
    if (grouped || isLostId(this.cell(column))) {
      throw this.fault(
        column,
        `${quote(text)} is an id that a spreadsheet has changed. Export the column as text.`,
      );
    }
    if (text === '.' || text === '..') {
      throw this.fault(
        column,
        `${quote(text)} cannot be an id, since no URL can hold it. Change it.`,
      );
    }
    return readId(this.cell(column));
  }

  /** Plain decimal text, with at most 12 digits before the point and 4 after it. */
  amount(column: string): string {
    const cell = this.required(column);
    const [sign, number] = typeof cell === 'string' ? splitCurrency(cell) : [undefined, cell];
    const { currency } = this.sheet.notation;
    if (sign && sign !== (currency.sign ??= sign)) {
      throw this.fault(
        column,
        `This is in ${sign}, and other amounts are in ${currency.sign}. The desk has one currency.`,
      );
    }
    return this.bounded(column, this.number(column, number));
  }

  /** As `amount`, and `15%` is `0.15`. */
  fraction(column: string): string {
    const text = this.text(column);
    if (!text.endsWith('%')) return this.bounded(column, this.number(column, this.cell(column)));
    return this.bounded(column, this.number(column, text.slice(0, -1).trim(), fromPercent));
  }

  integer(column: string, min: number, max: number): number {
    const cell = this.required(column);
    const number = this.number(column, cell);
    if (number.includes('.') || Number(number) < min || Number(number) > max) {
      throw this.fault(
        column,
        `${quote(String(cell))} is not a whole number from ${min} to ${max}.`,
      );
    }
    return Number(number);
  }

  flag(column: string): boolean {
    const text = this.text(column);
    if (/^(-?1([.,]0+)?|t|true|y|yes)$/i.test(text)) return true;
    if (/^(0([.,]0+)?|f|false|n|no)$/i.test(text)) return false;
    throw this.fault(column, `${quote(text)} is neither true nor false. Write 1 or 0.`);
  }

  /** In ms since 1970. */
  date(column: string): number {
    const text = String(this.required(column));
    return this.orFault(column, this.sheet.notation.date(text));
  }

  /** Asks the domain about a value now, while its line and column are known. */
  checked(column: string, type: { of(text: string): object }, text: string): string {
    try {
      return String(type.of(text));
    } catch (error) {
      throw this.fault(column, (error as Error).message);
    }
  }

  private required(column: string): Cell {
    if (this.has(column)) return this.cell(column);
    const cause = worded`A value is required. If this row is no data, such as a total, ${LEAVE_IT_OUT}.`;
    throw this.fault(column, cause, 'skip');
  }

  private number(column: string, cell: Cell, scale = (number: string): string => number): string {
    const { decimalMark, noise } = this.sheet.notation;
    return noise.remove(scale(this.orFault(column, numberIn(cell, decimalMark))), this);
  }

  private orFault<T>(column: string, value: T | Unreadable): T {
    if (value instanceof Unreadable) throw this.fault(column, value.cause, value.option);
    return value;
  }

  private bounded(column: string, number: string): string {
    if (/^-?\d{1,12}(\.\d{1,4})?$/.test(number)) return number;
    throw this.fault(
      column,
      `${number} has more than 12 digits before the decimal mark, or more than 4 after it.`,
    );
  }
}
