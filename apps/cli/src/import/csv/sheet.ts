import { Fault } from '../faults.js';
import { inferDateOrder, type DateOrder } from './dates.js';
import { inferDecimalMark, type DecimalMark } from './numbers.js';
import type { ReadOptions } from './read-options.js';
import { columnKey, type CsvRecord, type Header } from './table.js';

/** The columns that are read from a table. */
export interface Columns {
  readonly required: readonly string[];
  readonly optional: readonly string[];
  /** Those that hold numbers and dates, and so show how the file writes them. */
  readonly numbers?: readonly string[];
  readonly dates?: readonly string[];
}

/** One file's records, with where its columns are and how it writes numbers and dates. */
export class Sheet {
  /** `undefined` when no value shows it. A value that depends on it is then refused. */
  readonly decimalMark: DecimalMark | undefined;
  readonly dateOrder: DateOrder | undefined;
  /** The columns of the file that are not read. */
  readonly unused: readonly string[];
  /** The most cells that a row may have: the header's, or more if every row ends in a delimiter. */
  readonly width: number;
  private readonly indexes = new Map<string, number>();

  constructor(
    readonly file: string,
    readonly header: Header,
    readonly records: readonly CsvRecord[],
    columns: Columns,
    options: ReadOptions,
  ) {
    const keys = header.names.map(columnKey);
    for (const column of [...columns.required, ...columns.optional]) {
      const index = keys.indexOf(columnKey(column));
      if (index !== keys.lastIndexOf(columnKey(column))) {
        throw new Fault({ file, line: header.line, column }, 'The header has this column twice.');
      }
      if (index >= 0) this.indexes.set(column, index);
    }
    const narrowest = records.reduce((least, { cells }) => Math.min(least, cells.length), Infinity);
    this.width = Math.max(header.names.length, records.length > 1 ? narrowest : 0);
    const used = new Set(this.indexes.values());
    this.unused = header.names.filter((name, index) => name !== '' && !used.has(index));

    const valuesOf = (names: readonly string[] = []): string[] =>
      records.flatMap((record) => names.map((name) => this.cell(record, name)));
    const numbers = valuesOf(columns.numbers);
    // Where commas part the cells, `1.234` has a decimal point. A quoted `1,234` stays open.
    const plain = header.delimiter === ',' && !numbers.some((value) => value.includes(','));
    this.decimalMark = options.decimal ?? (plain ? 'point' : inferDecimalMark(numbers));

    const dates = valuesOf(columns.dates);
    // Nobody puts the month first in `01.02.2024`.
    const dotted = dates.some((value) => /^\d\d?\.\d\d?\./.test(value));
    this.dateOrder = options.dates ?? inferDateOrder(dates) ?? (dotted ? 'dmy' : undefined);
  }

  /** Empty if the file has no such column. */
  cell(record: CsvRecord, column: string): string {
    return record.cells[this.indexes.get(column) ?? -1] ?? '';
  }

  /** The column's name as the file spells it. */
  spelling(column: string): string {
    return this.header.names[this.indexes.get(column) ?? -1] ?? column;
  }
}
