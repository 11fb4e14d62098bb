import type { GridRow } from '../sheets/grid.js';
import { lookOf, type Look } from './look.js';

/** The rows of a sheet whose last filled cell is in one column, and what each column is like in them. */
export class RowGroup {
  readonly rows: GridRow[] = [];
  private readonly columns = new Map<number, Map<Look, number>>();

  /** @param length The cells up to the last filled one. */
  constructor(readonly length: number) {}

  /** How many of the rows have this look there. Ask only once all have been added. */
  count(column: number, look: Look): number {
    let counts = this.columns.get(column);
    if (!counts) {
      this.columns.set(column, (counts = new Map()));
      for (const { cells } of this.rows) {
        const each = lookOf(cells[column] ?? '');
        counts.set(each, (counts.get(each) ?? 0) + 1);
      }
    }
    return counts.get(look) ?? 0;
  }
}

export function lengthOf({ cells }: GridRow): number {
  return cells.findLastIndex((cell) => cell !== '') + 1;
}

export function groupByLength(rows: readonly GridRow[]): Map<number, RowGroup> {
  const groups = new Map<number, RowGroup>();
  for (const row of rows) {
    const length = lengthOf(row);
    if (!groups.has(length)) groups.set(length, new RowGroup(length));
    groups.get(length)?.rows.push(row);
  }
  return groups;
}
