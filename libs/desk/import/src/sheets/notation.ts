import { Fault, quote } from '../run/faults.js';
import type { ReadOptions } from '../run/options.js';
import type { Run } from '../run/run.js';
import { worded, type Message } from '../run/wording.js';
import type { DateOrder } from '../values/dates.js';
import { readNumber, splitCurrency, type DecimalMark } from '../values/numbers.js';
import { DateEvidence } from './date-evidence.js';
import { commonChoice, Evidence, type Witness } from './evidence.js';
import { FloatNoise } from './float-noise.js';
import type { Cell } from './grid.js';
import { CHOOSE, dateIn, firstIn, type Unreadable } from './read-cell.js';

/** How one file writes numbers and dates. What is not known makes the values that need it faults. */
export class Notation {
  decimalMark: DecimalMark | undefined;
  private dateOrder: DateOrder | undefined;
  private givenDates: ReadOptions['dates'];
  private lastDate: { text: string; value: number | Unreadable } | undefined;
  /** The one currency sign of the whole import, once an amount has had one. */
  currency: { sign?: string } = {};
  /** Shared by the whole import too. */
  noise = new FloatNoise();
  private readonly marks = new Evidence<DecimalMark>();
  private readonly orders = new DateEvidence();
  private sawComma = false;

  constructor(
    private readonly file: string,
    private readonly delimiter: string | undefined,
  ) {}

  seeNumber(cell: Cell, line: number, column: string): void {
    if (this.marks.isPlain || typeof cell === 'number' || !/\D/.test(cell)) return;
    this.sawComma ||= cell.includes(',');
    const text = splitCurrency(cell)[1].replace(/\s?%$/, '');
    const [point, comma] = [readNumber(text, 'point'), readNumber(text, 'comma')];
    if (point === comma) return;
    if (point !== undefined && comma !== undefined) return this.marks.open.add(line);
    this.marks.show(comma === undefined ? 'point' : 'comma', line, { line, column, text: cell });
  }

  /** `record` is the key of the row's record. */
  seeDate(cell: Cell, line: number, column: string, record: Cell): void {
    if (this.orders.isPlain || typeof cell === 'number') return;
    this.orders.see(record, { line, column, text: cell });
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
  static settle(notations: readonly Notation[], run: Run, noise: FloatNoise): void {
    const commonOrder = commonChoice<DateOrder, DateEvidence>(
      notations.map(({ orders }) => orders),
      new DateEvidence(),
    );
    const currency = {};
    for (const delimiter of new Set(notations.map((each) => each.delimiter))) {
      const alike = notations.filter((each) => each.delimiter === delimiter);
      const commonMark = commonChoice<DecimalMark, Evidence<DecimalMark>>(
        alike.map(({ marks }) => marks),
        new Evidence(),
      );
      for (const each of alike) {
        Object.assign(each, { currency, noise, givenDates: run.options.dates });
        each.dateOrder = each.settleOrder(commonOrder, run);
        each.decimalMark = run.options.decimal ?? each.settleMark(commonMark, run);
      }
    }
  }

  private settleOrder(common: DateOrder | undefined, run: Run): DateOrder | undefined {
    const { dates } = run.options;
    if (dates === 'dmy' || dates === 'mdy') return dates;
    const { leader, isThin, open, sawNumeric, sawDotted } = this.orders;
    if (leader && !isThin) {
      if (leader.tally.records === 1 && open.values > 0 && !sawDotted) {
        const note = `Dates were read with ${firstIn(leader.choice)}, as ${quote(leader.first.text)} on line ${leader.first.line} shows.`;
        run.notes.add(note, this.file);
      }
      return leader.choice;
    }
    if (common) {
      const note = `Dates were read with ${firstIn(common)}, as the other files show.`;
      if (sawNumeric) run.notes.add(note, this.file);
      return common;
    }
    // Nobody puts the month first in `01.02.2024`.
    if (sawDotted) return 'dmy';
    if (leader) this.doubt(leader.first, firstIn(leader.choice), open.values, 'dates', run);
    return leader?.choice;
  }

  private settleMark(common: DecimalMark | undefined, run: Run): DecimalMark | undefined {
    const { leader, isThin, open } = this.marks;
    if (leader && !isThin) return leader.choice;
    // Where commas part the cells, `1.234` has a decimal point. A quoted `1,234` stays open.
    if (this.delimiter === ',' && !this.sawComma) return 'point';
    if (common || !leader) return common;
    this.doubt(leader.first, `a decimal ${leader.choice}`, open.values, 'decimal', run);
    return leader.choice;
  }

  private doubt(
    { line, column, text }: Witness,
    what: string,
    others: number,
    option: keyof typeof CHOOSE,
    { faults }: Run,
  ): void {
    const cause: Message = worded`${quote(text)} has ${what}, and may be a mistake: ${others} other values read both ways, and too few agree with this one to decide for them. Check it. ${CHOOSE[option]}`;
    faults.add(new Fault({ file: this.file, line, column }, cause, option));
  }
}
