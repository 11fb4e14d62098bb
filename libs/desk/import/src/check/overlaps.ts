import type { Fault } from '../run/faults.js';
import type { Run } from '../run/run.js';
import type { Sheet } from '../sheets/sheet.js';
import type { ReadRow } from './invoices.js';

interface Tally {
  /** The invoices that this file shares with an earlier one, and those that it only repeats. */
  shared: number;
  repeated: number;
  fault?: Fault;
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
    const originals = new Map<string, ReadRow>();
    const kept: ReadRow[][] = [];
    for (const part of byFile(rows)) {
      const content = part
        .map(({ value }) => JSON.stringify(value))
        .sort()
        .join();
      const original = originals.get(content);
      if (originals.size > 0) this.count(part[0], original);
      if (!original) originals.set(content, part[0]);
      if (original && this.run.options.overlap === 'once') this.droppedRows += part.length;
      else kept.push(part);
    }
    if (kept.length > 1) this.spread++;
    return kept.flat();
  }

  finish(): void {
    const { faults, notes, options } = this.run;
    if (this.spread > 0) notes.add(`Invoices with rows in several files: ${this.spread}.`);
    if (this.droppedRows > 0) {
      notes.add(
        `Rows left out as repeats of another file, as --overlap asks: ${this.droppedRows}.`,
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
      `Invoice ${value.invoiceId} has the same rows in ${original.row.where}, so the files may overlap. Pass --overlap once to count such invoices once, or --overlap add to count every row.`,
      'overlap',
    );
  }
}

function byFile(rows: readonly ReadRow[]): [ReadRow, ...ReadRow[]][] {
  const parts: [ReadRow, ...ReadRow[]][] = [];
  for (const each of rows) {
    const last = parts.at(-1);
    if (last?.[0].row.sheet === each.row.sheet) last.push(each);
    else parts.push([each]);
  }
  return parts;
}
