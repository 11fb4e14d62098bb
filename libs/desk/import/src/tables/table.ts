import type { Row } from '../sheets/row.js';

interface Definition<T> {
  readonly name: string;
  /** The column that names the record that a row belongs to. */
  readonly key: string;
  /** The columns by which a header is known. */
  readonly required: readonly string[];
  readonly optional?: readonly string[];
  /** Required columns whose cells may be empty. A file that lacks one must say so with `--map`. */
  readonly mayBeEmpty?: readonly string[];
  /** The columns that show how a file writes numbers and dates. */
  readonly numbers?: readonly string[];
  readonly dates?: readonly string[];
  /** Other usual names of columns. */
  readonly aliases?: Readonly<Record<string, readonly string[]>>;
  /** The column behind each field that the desk may report as different, where the names differ. */
  readonly columnOf?: Readonly<Record<string, string>>;
  read(row: Row): T;
}

/** One of the tables that an import reads, and how a row of it becomes a value. */
export interface Table<T = unknown> extends Required<Definition<T>> {
  readonly columns: readonly string[];
}

export function table<T>(definition: Definition<T>): Table<T> {
  const lists = { optional: [], mayBeEmpty: [], numbers: [], dates: [], ...definition };
  return { aliases: {}, columnOf: {}, ...lists, columns: [...lists.required, ...lists.optional] };
}
