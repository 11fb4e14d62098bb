import { decode } from '../csv/decode.js';
import type { ReadOptions } from '../csv/read-options.js';
import { Row } from '../csv/row.js';
import { Sheet } from '../csv/sheet.js';
import { readRecords } from '../csv/table.js';
import type { Faults } from '../faults.js';
import { findFiles, readBytes } from '../find-files.js';
import { recognise } from './recognise.js';
import { customers, lines, orders, products, shippers, type Table } from './tables.js';

/** A value, and the row that it came from. */
export interface Sourced<T> {
  readonly value: T;
  readonly row: Row;
}

/** The rows of one table, from any number of files, by key. */
export class TableRows<T> {
  readonly byKey = new Map<string, Sourced<T>>();

  constructor(readonly table: Table<T>) {}

  get all(): Sourced<T>[] {
    return [...this.byKey.values()];
  }

  add(row: Row): void {
    const value = this.table.read(row);
    const ids = this.table.key.map((column) => row.id(column));
    const key = ids.join('\0');
    const first = this.byKey.get(key);
    if (first) {
      const named = this.table.key.map((column, index) => `${column} ${ids[index]}`).join(' with ');
      throw row.fault(this.table.key.at(-1), `${named} is also in ${first.row.place}.`);
    }
    this.byKey.set(key, { value, row });
  }
}

type RowsOf<T> = T extends Table<infer Value> ? TableRows<Value> : never;

export interface Dataset {
  readonly customers: RowsOf<typeof customers>;
  readonly products: RowsOf<typeof products>;
  readonly orders: RowsOf<typeof orders>;
  readonly lines: RowsOf<typeof lines>;
  readonly shippers: RowsOf<typeof shippers>;
}

/** Reads every row of every file. What is wrong goes to `faults`, and what is left out to `notes`. */
export function readFiles(
  paths: readonly string[],
  options: ReadOptions,
  faults: Faults,
  notes: string[],
): Dataset {
  const dataset = {
    customers: new TableRows(customers),
    products: new TableRows(products),
    orders: new TableRows(orders),
    lines: new TableRows(lines),
    shippers: new TableRows(shippers),
  };
  const targets = Object.values(dataset).map((rows) => ({ ...rows.table, rows }));
  for (const file of findFiles(paths, faults, notes)) {
    faults.attempt(() => {
      const text = decode(file, readBytes(file), options.encoding, notes);
      const known = recognise(file, text, targets);
      if (typeof known === 'string') {
        notes.push(`Not used: ${file} (the desk keeps no ${known}).`);
        return;
      }
      const { header, table } = known;
      const sheet = new Sheet(file, header, readRecords(file, text, header), table, options);
      if (sheet.unused.length > 0) {
        notes.push(`Columns not used in ${file}: ${sheet.unused.join(', ')}.`);
      }
      for (const record of sheet.records) {
        faults.attempt(() => table.rows.add(new Row(sheet, record)));
      }
    });
  }
  return dataset;
}
