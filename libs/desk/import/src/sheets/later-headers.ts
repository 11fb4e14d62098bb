import { TABLES } from '../tables/tables.js';
import { columnKey, type Cell } from './grid.js';
import type { Header } from './header.js';

const REQUIRED_NAMES = TABLES.flatMap(({ required, aliases }) =>
  required.flatMap((column) => [column, ...(aliases[column] ?? [])]),
).map(columnKey);

/** Finds the headers that joining files leaves among the rows. It is asked about every row. */
export class LaterHeaders {
  private readonly keys: readonly string[];
  private readonly known: ReadonlySet<string>;

  /** @param spellings The required columns' names in this file, which `--map` may have given. */
  constructor(
    private readonly header: Header,
    spellings: readonly string[],
  ) {
    this.keys = header.names.map(columnKey);
    this.known = new Set([...REQUIRED_NAMES, ...spellings.map(columnKey)].filter(Boolean));
  }

  /** Whether a row has the header's columns in the header's order, however it spells them. */
  isRepeat(cells: readonly Cell[]): boolean {
    const { keys } = this;
    return (
      !this.hasFigure(cells) &&
      cells.every((cell, index) => columnKey(cell) === (keys[index] ?? '')) &&
      keys.slice(cells.length).every((key) => key === '')
    );
  }

  /** Whether a row names columns, of this table or of another. */
  isHeader(cells: readonly Cell[]): boolean {
    if (this.hasFigure(cells)) return false;
    return new Set(cells.map(columnKey).filter((key) => this.known.has(key))).size > 1;
  }

  // Nearly every row of data is told apart here, by its first cells.
  private hasFigure(cells: readonly Cell[]): boolean {
    return cells.some(
      (cell) =>
        (typeof cell === 'number' || /^\d/.test(cell)) && !this.header.names.includes(String(cell)),
    );
  }
}
