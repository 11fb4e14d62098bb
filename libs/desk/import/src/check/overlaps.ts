import type { Fault } from '../run/faults.js';
import type { Run } from '../run/run.js';
import { either, worded } from '../run/wording.js';
import type { Sheet } from '../sheets/sheet.js';
import type { ReadRow } from './invoices.js';

const CHOOSE = either(
  'Pass --overlap once to count such invoices once, or --overlap add to count every row.',
  'Choose whether such invoices count once, or every row counts.',
);

interface Tally {
  /** The invoices that this file shares with an earlier one, and those where one has all the other's rows. */
  shared: number;
  repeated: number;
  fault?: Fault;
}

/** What one file has of an invoice. */
interface Part {
  readonly rows: [ReadRow, ...ReadRow[]];
  /** How often each distinct row occurs. */
  readonly counts: Map<string, number>;
}

/**
 * Tells files that part an invoice between them from exports whose periods overlap. One invoice
 * cannot show which it is, since equal rows are lawful. A file that mostly repeats is suspect.
 */
export class Overlaps {
  private readonly tallies = new Map<Sheet, Tally>();
  private spread = 0;
  private droppedRows = 0;

  constructor(private readonly run: Run) {}

  /** The rows of one invoice that count. They come in the order of the files. */
  resolve(rows: readonly ReadRow[]): readonly ReadRow[] {
    if (rows[0]?.row.sheet === rows.at(-1)?.row.sheet) return rows;
    const parts = byFile(rows);
    let distinct: Part[] = [];
    for (const part of parts) {
      const larger = distinct.find((earlier) => contains(earlier, part));
      const smaller = larger ? [] : distinct.filter((earlier) => contains(part, earlier));
      if (distinct.length > 0) this.count(part.rows[0], (larger ?? smaller[0])?.rows[0]);
      if (!larger) distinct = [...distinct.filter((earlier) => !smaller.includes(earlier)), part];
    }
    const kept = this.run.options.overlap === 'once' ? distinct : parts;
    const counted = kept.flatMap((part) => part.rows);
    this.droppedRows += rows.length - counted.length;
    if (kept.length > 1) this.spread++;
    return counted;
  }

  finish(): void {
    const { faults, notes, options } = this.run;
    if (this.spread > 0) notes.add(`Invoices with rows in several files: ${this.spread}.`);
    if (this.droppedRows > 0) {
      notes.add(
        worded`Rows left out as repeats of another file, as ${either('--overlap asks', 'you asked')}: ${this.droppedRows}.`,
      );
    }
    for (const { shared, repeated, fault } of this.tallies.values()) {
      if (fault && !options.overlap && repeated * 2 > shared) faults.add(fault);
    }
  }

  private count({ row, value }: ReadRow, original: ReadRow | undefined): void {
    const tally = this.tallies.get(row.sheet) ?? { shared: 0, repeated: 0 };
    this.tallies.set(row.sheet, tally);
    tally.shared++;
    if (!original) return;
    tally.repeated++;
    tally.fault ??= row.fault(
      'InvoiceNo',
      worded`Invoice ${value.invoiceId} has the same rows in ${original.row.where}, so the files may overlap. ${CHOOSE}`,
      'overlap',
    );
  }
}

function byFile(rows: readonly ReadRow[]): Part[] {
  const parts: Part[] = [];
  for (const each of rows) {
    let part = parts.at(-1);
    if (part?.rows[0].row.sheet === each.row.sheet) part.rows.push(each);
    else parts.push((part = { rows: [each], counts: new Map() }));
    const content = JSON.stringify(each.value);
    part.counts.set(content, (part.counts.get(content) ?? 0) + 1);
  }
  return parts;
}

function contains(whole: Part, part: Part): boolean {
  for (const [content, count] of part.counts) {
    if ((whole.counts.get(content) ?? 0) < count) return false;
  }
  return true;
}
