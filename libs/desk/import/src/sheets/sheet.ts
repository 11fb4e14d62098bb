import { Fault, quote } from '../run/faults.js';
import { LEAVE_IT_OUT, worded } from '../run/wording.js';
import type { Table } from '../tables/table.js';
import { readNumber } from '../values/numbers.js';
import type { Cell, GridRow } from './grid.js';
import type { Header } from './header.js';
import { LaterHeaders } from './later-headers.js';
import { Notation } from './notation.js';

/** A grid whose table is known: where its columns are, and how it writes their values. */
export class Sheet {
  readonly notation: Notation;
  /** The columns up to the last that has a name. */
  readonly width: number;
  /** For each of the table's columns, its place in a row, or -1. */
  private readonly indexes: readonly number[];
  private readonly laterHeaders: LaterHeaders;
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
    const spellings = table.required.map((column) => this.spelling(column));
    this.laterHeaders = new LaterHeaders(header, spellings);
  }

  /** The column's name in this file. */
  spelling(column: string): string {
    return this.header.names[this.indexOf(column)] ?? column;
  }

  /** The place in a row of one of the table's columns, or -1. */
  indexOf(column: string): number {
    return this.indexes[this.table.columns.indexOf(column)] ?? -1;
  }

  uses(index: number): boolean {
    return this.indexes.includes(index);
  }

  usesColumnFrom(index: number): boolean {
    return this.indexes.some((each) => each >= index);
  }

  /** Whether a row has no data: it is empty, or repeats the header as joined files do. */
  isFiller({ cells }: GridRow): boolean {
    return cells.every((cell) => cell === '') || this.laterHeaders.isRepeat(cells);
  }

  /** Throws at a header with other columns, below which every value could be misread. */
  checkNotHeader({ line, cells }: GridRow): void {
    if (!this.laterHeaders.isHeader(cells)) return;
    throw new Fault(
      { file: this.file, line },
      `This is a header with other columns, or in another order, than the one on line ${this.header.row.line}. Put it and the rows below it in a file of their own.`,
    );
  }

  /** Whether a row above the header is data, as in a file that was sorted with its header. */
  looksLikeData({ cells }: GridRow): boolean {
    const { columns, numbers, required, mayBeEmpty } = this.table;
    const picked = this.pick(cells);
    const textOf = (column: string): string => String(picked[columns.indexOf(column)]);
    const isNumber = (column: string): boolean =>
      (readNumber(textOf(column), 'point') ?? readNumber(textOf(column), 'comma')) !== undefined;
    // A title in merged cells is the same in each, and one with a comma has too few cells.
    const filled = new Set(cells.filter((cell) => cell !== '')).size;
    const isWhole = this.header.row.delimiter === undefined || cells.length >= this.width;
    const isRecord =
      isWhole &&
      filled > 1 &&
      required.every((column) => mayBeEmpty.includes(column) || textOf(column) !== '');
    const isDense = filled * 2 > this.width;
    return numbers.length > 0
      ? (isRecord || isDense) && numbers.some(isNumber)
      : isRecord || (isDense && filled > 2);
  }

  /** The row's cells in the order of the table's columns. A row whose cells may have shifted throws. */
  read(row: GridRow): Cell[] {
    this.checkShape(row);
    const { key, numbers, dates } = this.table;
    const { notation } = this;
    const cell = (column: string): Cell => row.cells[this.indexOf(column)] ?? '';
    for (const column of numbers) notation.seeNumber(cell(column), row.line, this.spelling(column));
    for (const column of dates) {
      notation.seeDate(cell(column), row.line, this.spelling(column), cell(key));
    }
    return this.pick(row.cells);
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
        worded`The row has ${cells.length} values, but the header has ${width}. Complete it, or ${LEAVE_IT_OUT}.`,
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
