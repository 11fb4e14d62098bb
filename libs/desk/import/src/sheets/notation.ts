import type { ReadOptions } from '../run/options.js';
import type { Run } from '../run/run.js';
import { dateOrderShownBy, type DateOrder } from '../values/dates.js';
import { decimalMarkShownBy, splitCurrency, type DecimalMark } from '../values/numbers.js';
import type { Cell } from './grid.js';
import { dateIn, type Unreadable } from './read-cell.js';

/** How one file writes numbers and dates. What is not known makes the values that need it faults. */
export class Notation {
  decimalMark: DecimalMark | undefined;
  private dateOrder: DateOrder | undefined;
  private givenDates: ReadOptions['dates'];
  private lastDate: { text: string; value: number | Unreadable } | undefined;
  /** The one currency sign of the whole import, once an amount has had one. */
  currency: { sign?: string } = {};
  private sawComma = false;
  private sawDottedDate = false;
  private sawOpenDate = false;

  constructor(
    private readonly file: string,
    private readonly delimiter: string | undefined,
  ) {}

  seeNumber(cell: Cell): void {
    if (this.decimalMark || typeof cell === 'number') return;
    this.decimalMark = decimalMarkShownBy(splitCurrency(cell)[1].replace(/\s?%$/, ''));
    this.sawComma ||= cell.includes(',');
  }

  seeDate(cell: Cell): void {
    if (this.dateOrder || typeof cell === 'number' || !/^\d\d?[-/.]\d/.test(cell)) return;
    this.dateOrder = dateOrderShownBy(cell);
    this.sawOpenDate = true;
    this.sawDottedDate ||= /^\d\d?\./.test(cell);
  }

  /** Once settled. The rows of an invoice repeat its date, so the last one is remembered. */
  date(text: string): number | Unreadable {
    if (this.lastDate?.text !== text) {
      this.lastDate = { text, value: dateIn(text, this.dateOrder, this.givenDates) };
    }
    return this.lastDate.value;
  }

  /**
   * Settles each file by the options, else by its own values, else by the other files if they all
   * agree. A file for 1 December cannot show its order of day and month, but one for the 13th can.
   */
  static settle(notations: readonly Notation[], { options, notes }: Run): void {
    const givenOrder = options.dates === 'serial' ? undefined : options.dates;
    const commonOrder = only(notations.map(({ dateOrder }) => dateOrder));
    const commonMarks = new Map(
      [...new Set(notations.map(({ delimiter }) => delimiter))].map((delimiter) => [
        delimiter,
        only(
          notations.map((each) => (each.delimiter === delimiter ? each.decimalMark : undefined)),
        ),
      ]),
    );
    const currency = {};
    for (const each of notations) {
      each.currency = currency;
      each.givenDates = options.dates;
      if (!givenOrder && !each.dateOrder && each.sawOpenDate && commonOrder) {
        const first = commonOrder === 'dmy' ? 'day' : 'month';
        notes.add(`Dates were read with the ${first} first, as the other files show.`, each.file);
      }
      // Nobody puts the month first in `01.02.2024`.
      each.dateOrder =
        givenOrder ?? each.dateOrder ?? commonOrder ?? (each.sawDottedDate ? 'dmy' : undefined);

      // Where commas part the cells, `1.234` has a decimal point. A quoted `1,234` stays open.
      if (each.delimiter === ',' && !each.sawComma) each.decimalMark ??= 'point';
      each.decimalMark = options.decimal ?? each.decimalMark ?? commonMarks.get(each.delimiter);
    }
  }
}

function only<T>(values: readonly (T | undefined)[]): T | undefined {
  const known = new Set(values.filter((value) => value !== undefined));
  return known.size === 1 ? [...known][0] : undefined;
}
