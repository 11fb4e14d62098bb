import type { StoredTable } from '../schema/stored-table.js';

/** What one transaction has done to the mapped tables, which tells its own changes from a rival's. */
export class OwnWrites {
  // By name, since reading the catalog again makes new tables.
  private flushed: Set<string> | undefined;
  private affected: Set<string> | undefined;

  noteFlush(table: StoredTable): void {
    (this.flushed ??= new Set()).add(table.sql);
  }

  noteSideEffect(table: StoredTable): void {
    (this.affected ??= new Set()).add(table.sql);
  }

  /** Whether the transaction's own SQL, triggers or foreign keys have changed rows of a table. */
  hasSideEffectsOn(table: StoredTable): boolean {
    return this.affected?.has(table.sql) ?? false;
  }

  /** Whether a row that this transaction wrote last can have been written by anything but a flush. */
  mayHaveSideEffectsOn(table: StoredTable): boolean {
    return this.hasSideEffectsOn(table) || !this.flushed?.has(table.sql);
  }
}
