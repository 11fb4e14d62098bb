import { Fault, quote } from '../run/faults.js';
import type { Table } from '../tables/table.js';
import { readNumber } from '../values/numbers.js';
import type { Cell, GridRow } from './grid.js';
import type { Header } from './header.js';
import { Notation } from './notation.js';

/** A grid whose table is known: where its columns are, and how it writes their values. */
export class Sheet {
  readonly notation: Notation;
  /** For each of the table's columns, its place in a row, or -1. */
  private readonly indexes: readonly number[];
  private readonly width: number;
  /** The cells in each row: the header's, or more if the rows end in a delimiter that it lacks. */
  private cellCount: number | undefined;

  constructor(
    readonly file: string,
    readonly header: Header,
    readonly table: Table,
  ) {
    this.notation = new Notation(file, header.row.delimiter);
    this.width = header.names.findLastIndex(Boolean) + 1;
    this.indexes = table.columns.map((column) => {
      const [index = -1, second] = header.indexesOf(table, column);
      if (second === undefined) return index;
      throw new Fault(
        { file, line: header.row.line, column: header.names[second] },
        'The header has this column twice. Rename or remove one.',
      );
    });
  }

  /** The column's name in this file. */
  spelling(column: string): string {
    return this.header.names[this.indexes[this.table.columns.indexOf(column)] ?? -1] ?? column;
  }

  /** Whether a row has no data: it is empty, or repeats the header as joined files do. */
  isFiller({ cells }: GridRow): boolean {
    return (
      cells.every((cell) => cell === '') ||
      this.header.names.every((name, index) => name === (cells[index] ?? ''))
    );
  }

  /** Whether a row above the header is data, as in a file that was sorted with its header. */
  looksLikeData({ cells }: GridRow): boolean {
    const { columns, numbers } = this.table;
    const picked = this.pick(cells);
    const isNumber = (column: string): boolean => {
      const text = String(picked[columns.indexOf(column)]);
      return (readNumber(text, 'point') ?? readNumber(text, 'comma')) !== undefined;
    };
    const filled = new Set(cells.filter((cell) => cell !== '')).size;
    return filled * 2 > this.width && (numbers.length > 0 ? numbers.some(isNumber) : filled > 2);
  }

  /** The row's cells in the order of the table's columns. A row whose cells may have shifted throws. */
  read(row: GridRow): Cell[] {
    this.checkShape(row);
    const { columns, numbers, dates } = this.table;
    const cells = this.pick(row.cells);
    for (const column of numbers) this.notation.seeNumber(cells[columns.indexOf(column)] ?? '');
    for (const column of dates) this.notation.seeDate(cells[columns.indexOf(column)] ?? '');
    return cells;
  }

  private pick(cells: readonly Cell[]): Cell[] {
    return this.indexes.map((index) => (index < 0 ? '' : (cells[index] ?? '')));
  }

  private checkShape({ line, cells }: GridRow): void {
    const { file, width, header } = this;
    const { delimiter } = header.row;
    const beyond = cells.findIndex((cell, index) => index >= width && cell !== '');
    if (delimiter === undefined) {
      if (beyond < 0) return;
      const cause = `${quote(String(cells[beyond]))} stands to the right of the last column's name. Name its column, or remove it.`;
      throw new Fault({ file, line, column: String(beyond + 1) }, cause);
    }

    const swallowing = cells.findIndex(
      (cell) => String(cell).includes('\n') && String(cell).split(delimiter).length >= width,
    );
    if (swallowing >= 0) {
      throw new Fault(
        { file, line, column: header.names[swallowing] },
        'A quote opens here and closes on a later line, so the value takes in whole rows. Close it, or double it.',
      );
    }
    if (cells.length < width) {
      throw new Fault(
        { file, line, column: header.names[cells.length] },
        `The row has ${cells.length} values, but the header has ${width}. Complete it, or leave it out with --skip.`,
        'skip',
      );
    }
    if (beyond < 0) this.cellCount ??= Math.max(cells.length, header.names.length);
    // Even an empty cell too many may be the last of a row whose values have shifted.
    const uneven = cells.length !== this.cellCount && this.cellCount !== header.names.length;
    if (beyond >= 0 || uneven || cells.length > (this.cellCount ?? 0)) {
      throw new Fault(
        { file, line, column: header.names[width - 1] },
        uneven && beyond < 0
          ? `The row has ${cells.length} values, but the first has ${this.cellCount} and the header ${width}. Put a value that contains ${quote(delimiter)} in quotes.`
          : `The row has ${cells.length} values, but the header has ${width}. Put a value that contains ${quote(delimiter)} in quotes.`,
      );
    }
  }
}
