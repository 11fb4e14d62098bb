import type { MemoryTable, StoredRow } from './memory-table.js';

/** Rows by table and key. `undefined` is a row that was deleted. */
export type Edits = Map<MemoryTable, Map<string, StoredRow | undefined>>;

interface Revision {
  readonly stored: StoredRow | undefined;
  readonly commit: number;
  readonly older: Revision | undefined;
}

/** The committed rows, and the older revisions that an open snapshot may still read. */
export class RowVersions {
  private readonly tables = new Map<MemoryTable, Map<string, Revision>>();
  private commits = 0;
  private snapshots = 0;
  private clock = 0;

  /** No two transactions get the same time, as none do at PostgreSQL's finer precision. */
  tick(): Date {
    return new Date((this.clock = Math.max(Date.now(), this.clock + 1)));
  }

  /** Gives the moment to read at, until `closeSnapshot`. */
  openSnapshot(): number {
    this.snapshots++;
    return this.commits;
  }

  closeSnapshot(): void {
    this.snapshots--;
  }

  keys(table: MemoryTable): Iterable<string> {
    return this.tables.get(table)?.keys() ?? [];
  }

  get(table: MemoryTable, key: string, moment: number): StoredRow | undefined {
    let revision = this.tables.get(table)?.get(key);
    while (revision && revision.commit > moment) revision = revision.older;
    return revision?.stored;
  }

  changedSince(table: MemoryTable, key: string, moment: number): boolean {
    return (this.tables.get(table)?.get(key)?.commit ?? 0) > moment;
  }

  publish(edits: Edits): void {
    const commit = ++this.commits;
    for (const [table, rows] of edits) {
      const revisions = this.tables.get(table) ?? new Map<string, Revision>();
      this.tables.set(table, revisions);
      for (const [key, stored] of rows) {
        const older = this.snapshots > 0 ? revisions.get(key) : undefined;
        if (stored || older) revisions.set(key, { stored, commit, older });
        else revisions.delete(key);
      }
    }
  }
}
