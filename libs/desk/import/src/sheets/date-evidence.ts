import { hasShortYear, readDate, type DateOrder } from '../values/dates.js';
import { Evidence, type Witness } from './evidence.js';

/** What a file's dates say about the order of day and month. */
export class DateEvidence extends Evidence<DateOrder> {
  sawNumeric = false;
  sawDotted = false;
  /** The days of the dates that read both ways, in each order. There are 132 in a year at most. */
  private readonly days = { dmy: new Set<number>(), mdy: new Set<number>() };
  private last: { day: string; dmy: number | undefined; mdy: number | undefined } | undefined;

  see(record: unknown, witness: Witness): void {
    const day = /^\d\d?[-/.]\d[-/.\d]*/.exec(witness.text)?.[0];
    if (day === undefined) return;
    this.sawNumeric = true;
    this.sawDotted ||= /^\d\d?\./.test(day);
    if (hasShortYear(day)) return;
    if (this.last?.day !== day) {
      this.last = { day, dmy: readDate(day, 'dmy'), mdy: readDate(day, 'mdy') };
    }
    const { dmy, mdy } = this.last;
    if (dmy === mdy) return;
    if (dmy === undefined || mdy === undefined) {
      return this.show(mdy === undefined ? 'dmy' : 'mdy', record, witness);
    }
    this.open.add(record);
    this.days.dmy.add(dmy);
    this.days.mdy.add(mdy);
  }

  /** One 13/12 is enough after 01/12 to 12/12, which lie closer together with the day first. */
  override get isThin(): boolean {
    const order = this.leader?.choice;
    if (!order || !super.isThin) return false;
    if (order === 'dmy' && this.sawDotted) return false;
    return this.span(order) >= this.span(order === 'dmy' ? 'mdy' : 'dmy');
  }

  override include(other: DateEvidence): void {
    super.include(other);
    for (const day of other.days.dmy) this.days.dmy.add(day);
    for (const day of other.days.mdy) this.days.mdy.add(day);
  }

  private span(order: DateOrder): number {
    const days = [...this.days[order]].sort((a, b) => a - b);
    return (days.at(-1) ?? 0) - (days[0] ?? 0);
  }
}
