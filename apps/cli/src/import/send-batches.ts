import { AmbitError } from 'ambit-uow';
import type { ImportResult } from '@desk/sales/application';
import { quote, type Faults } from './faults.js';
import type { Sourced } from './northwind/read-files.js';
import type { Table } from './northwind/tables.js';

const ROWS_PER_BATCH = 2000;
const UNIQUE_VIOLATION = '23505';

interface Importable {
  readonly id: string;
  readonly lines?: readonly unknown[];
}

/** Sends the records in batches, each its own unit. Gives a line that sums up the result. */
export async function sendBatches<T extends Importable>(
  table: Table<unknown>,
  records: readonly Sourced<T>[],
  send: (batch: T[]) => Promise<ImportResult>,
  faults: Faults,
): Promise<string> {
  let added = 0;
  let unchanged = 0;
  for (const batch of batches(records)) {
    const result = await sendBesideOtherImports(() => send(batch.map(({ value }) => value)));
    added += result.added;
    unchanged += result.unchanged;
    const rows = new Map(batch.map(({ value, row }) => [value.id, row]));
    for (const { id, field, stored, given } of result.differences) {
      const cause = `${id} is already in the desk, with ${field} ${quote(stored, 300)} instead of ${quote(given, 300)}. An import never overwrites.`;
      const fault = rows.get(id)?.fault(table.columnOf?.[field] ?? field, cause);
      if (fault) faults.add(fault);
    }
  }
  const refused = records.length - added - unchanged;
  return `${table.name}: ${added} added, ${unchanged} already there${refused > 0 ? `, ${refused} refused` : ''}`;
}

function* batches<T extends Importable>(records: readonly Sourced<T>[]): Generator<Sourced<T>[]> {
  let batch: Sourced<T>[] = [];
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
      if (!raced || attempt === 3) throw error;
    }
  }
}
