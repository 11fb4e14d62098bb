import { checkWhole, invalidOption } from '@ambit/core/internal';
import type { StoredColumn } from '../schema/stored-table.js';

const MAX_SIZE = 10_000;

/** The values that a process has taken from sequences ahead of need. */
export class KeyBlocks {
  // A change of the schema makes new columns, and so drops the keys of the old.
  private readonly spares = new WeakMap<StoredColumn, string[]>();

  static of(size: number | undefined): KeyBlocks | undefined {
    checkWhole('keyBlockSize', size, 1);
    if (size === undefined) return undefined;
    if (size > MAX_SIZE) throw invalidOption('keyBlockSize', size, `at most ${MAX_SIZE}`);
    return new KeyBlocks(size);
  }

  private constructor(readonly size: number) {}

  /** The column's unused keys, to take from and add to, if a sequence alone gives its values. */
  sparesOf(column: StoredColumn): string[] | undefined {
    if (!/^nextval\('([^']|'')+'(::regclass)?\)$/.test(column.generator ?? '')) return undefined;
    let spares = this.spares.get(column);
    if (!spares) this.spares.set(column, (spares = []));
    return spares;
  }
}
