import type { ReadOptions } from '../run/options.js';
import type { Table } from '../tables/table.js';
import { columnKey, type TopRow } from './grid.js';

/** A row that is taken as the names of the columns, with the user's `--map` applied. */
export class Header {
  /** The names as the file spells them. */
  readonly names: readonly string[];
  /** The desk's columns that `--map` found here, or said to be absent. */
  readonly mapped: readonly string[];
  private readonly keys: readonly string[];
  private readonly absent: readonly string[];

  constructor(
    readonly row: TopRow,
    map: ReadOptions['map'] = {},
  ) {
    this.names = row.cells.map(String);
    const own = this.names.map(matchKey);
    const pairs = Object.entries(map).filter(([, name]) => !name || own.includes(matchKey(name)));
    const renamed = new Map(pairs.map(([column, name]) => [matchKey(name), columnKey(column)]));
    renamed.delete('');
    const taken = pairs.map(([column]) => columnKey(column));
    this.keys = own.map((key) => renamed.get(key) ?? (taken.includes(key) ? '' : key));
    this.absent = pairs.filter(([, name]) => !name).map(([column]) => columnKey(column));
    this.mapped = pairs.map(([column]) => column);
  }

  /** Where a column stands, under its own name or else a usual one. More than one is a fault. */
  indexesOf(table: Table, column: string): number[] {
    if (this.absent.includes(columnKey(column))) return [];
    for (const name of [column, ...(table.aliases?.[column] ?? [])]) {
      const wanted = columnKey(name);
      const indexes = this.keys.flatMap((key, index) => (key === wanted ? [index] : []));
      if (indexes.length > 0) return indexes;
    }
    return [];
  }

  /** How many of a table's required columns are here, and which are not. */
  fit(table: Table): { present: number; missing: string[] } {
    const lacking = table.required.filter((column) => this.indexesOf(table, column).length === 0);
    const excused = (column: string): boolean =>
      table.mayBeEmpty.includes(column) && this.absent.includes(columnKey(column));
    return {
      present: table.required.length - lacking.length,
      missing: lacking.filter((column) => !excused(column)),
    };
  }

  unusedBy(table: Table): string[] {
    const used = new Set(table.columns.flatMap((column) => this.indexesOf(table, column)));
    return this.names.filter((name, index) => name !== '' && !used.has(index));
  }
}

// A name such as `#` has no letter or digit.
function matchKey(name: string): string {
  return columnKey(name) || name;
}
