import { AmbitError } from 'ambit-uow';
import type { ImportResult } from '@desk/sales/application';
import type { Listed } from '../check/catalogue.js';
import { quote, type Faults } from '../run/faults.js';
import type { Counts } from '../run/report.js';
import { either, worded, type Message } from '../run/wording.js';
import type { Row } from '../sheets/row.js';

const ROWS_PER_BATCH = 2000;
// One batch is made ready while the database writes the other.
const BATCHES_IN_FLIGHT = 2;
const UNIQUE_VIOLATION = '23505';
const MAX_RACES = 3;

interface Importable {
  readonly id: string;
  readonly lines?: readonly unknown[];
}

interface Delivery<T> {
  readonly counts: Counts;
  readonly faults: Faults;
  /** Whether each record is one row, and has a form at the desk that corrects it. */
  readonly correctable: boolean;
  send(batch: T[]): Promise<ImportResult>;
  /** Runs after each commit. If it throws, no further batch is started. */
  sent(batch: readonly T[]): Promise<void>;
}

/** Sends whole records in batches, each a unit of its own. It settles when none is under way. */
export async function sendBatches<T extends Importable>(
  records: Iterable<Listed<T>>,
  delivery: Delivery<T>,
): Promise<void> {
  // A worker that throws closes the generator, which ends the other worker's loop too.
  const queue = batches(records);
  const work = async (): Promise<void> => {
    for (const batch of queue) {
      const values = batch.map(({ value }) => value);
      tally(batch, await sendBesideOtherImports(() => delivery.send(values)), delivery);
      await delivery.sent(values);
    }
  };
  for (const result of await Promise.allSettled(Array.from({ length: BATCHES_IN_FLIGHT }, work))) {
    if (result.status === 'rejected') throw result.reason;
  }
}

function* batches<T extends Importable>(records: Iterable<Listed<T>>): Generator<Listed<T>[]> {
  let batch: Listed<T>[] = [];
  let rows = 0;
  for (const record of records) {
    batch.push(record);
    rows += 1 + (record.value.lines?.length ?? 0);
    if (rows < ROWS_PER_BATCH) continue;
    yield batch;
    batch = [];
    rows = 0;
  }
  if (batch.length > 0) yield batch;
}

// Another import may add the same rows first. The next attempt finds them, and compares.
async function sendBesideOtherImports(send: () => Promise<ImportResult>): Promise<ImportResult> {
  for (let attempt = 1; ; attempt++) {
    try {
      return await send();
    } catch (error) {
      const raced = error instanceof AmbitError && error.sqlState === UNIQUE_VIOLATION;
      if (!raced || attempt > MAX_RACES) throw error;
    }
  }
}

function tally<T extends Importable>(
  batch: readonly Listed<T>[],
  { added, unchanged, differences }: ImportResult,
  { counts, faults, correctable }: Delivery<T>,
): void {
  counts.added += added.length;
  counts.unchanged += unchanged;
  const rows = new Map(batch.map(({ value, row }) => [value.id, row]));
  for (const { id, field, stored, given } of differences) {
    const row = rows.get(id);
    // What invoices only imply gives way to what the desk knows.
    counts[row ? 'refused' : 'unchanged']++;
    if (!row) continue;
    const { columnOf, columns, key } = row.sheet.table;
    const column = columnOf[field] ?? (columns.includes(field) ? field : key);
    const cause = `${id} is already in the desk, with ${inWords(field)} ${quote(stored, 200)} where the files have ${quote(given, 200)}. An import never overwrites`;
    faults.add(
      correctable
        ? row.fault(
            column,
            worded`${cause}, so a correction made at the desk stays. ${advice(row, field)}`,
            'skip',
          )
        : row.fault(
            column,
            `${cause}. If the desk is right, there is nothing to do. If the files are, undo the import that added it, and import them again.`,
          ),
    );
  }
}

function advice({ sheet, line }: Row, field: string): Message {
  const place = `${sheet.file}:${line}`;
  const skip = either(`this line out with --skip "${place}"`, `out ${place}`);
  // It is the stock that the product was added with, which no correction changes.
  return field === 'openingStock'
    ? worded`Leave ${skip}, and correct the stock at the desk if it is wrong.`
    : worded`If the desk is right, leave ${skip}. If the file is, correct the record at the desk first.`;
}

function inWords(field: string): string {
  return field.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`);
}
