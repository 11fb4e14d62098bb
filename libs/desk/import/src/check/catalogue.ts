import { LimitFault } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { Row } from '../sheets/row.js';
import type { Table } from '../tables/table.js';

export interface Named {
  readonly id: string;
  readonly name: string;
}

/** A record to write. `row` is there if a table states it, and not if invoices only imply it. */
export interface Listed<T> {
  readonly value: T;
  readonly row?: Row | undefined;
}

/** The customers, products or shippers of an import, and what its orders say about them. */
export class Catalogue<T extends Named> {
  /** Ids that orders refer to and no table lists, each with the first row that does. */
  readonly wanted = new Map<string, { readonly row: Row; readonly column: string }>();
  private readonly listed = new Map<string, Listed<T>>();
  private readonly implied = new Map<string, { readonly value: T; readonly rank: number }>();
  private readonly namesInDesk = new Map<string, string>();

  constructor(readonly table: Table<T>) {}

  /** By id, so that two imports that run at once lock rows in one order. */
  get all(): Listed<T>[] {
    const implied = [...this.implied.values()].map(({ value }) => ({ value }));
    return [...this.listed.values(), ...implied].sort((a, b) => (a.value.id < b.value.id ? -1 : 1));
  }

  get size(): number {
    return this.listed.size + this.implied.size;
  }

  nameOf(id: string): string | undefined {
    return (this.listed.get(id) ?? this.implied.get(id))?.value.name ?? this.namesInDesk.get(id);
  }

  mentions(id: string): boolean {
    return this.listed.has(id) || this.implied.has(id) || this.wanted.has(id);
  }

  list(row: Row): void {
    const value = this.table.read(row);
    const first = this.listed.get(value.id)?.row;
    if (first) throw row.fault(this.table.key, `${value.id} is also in ${first.where}.`);
    this.makeRoom(row);
    this.listed.set(value.id, { value, row });
  }

  /** Of the records that rows imply, keeps the one of highest rank, whatever their order. */
  imply(row: Row, id: string, rank: number, make: () => T): void {
    if (this.listed.has(id)) return;
    const best = this.implied.get(id);
    if (!best) this.makeRoom(row);
    else if (rank < best.rank) return;
    const value = make();
    if (rank === best?.rank && JSON.stringify(value) <= JSON.stringify(best.value)) return;
    this.implied.set(id, { value, rank });
  }

  refer(row: Row, column: string, id: string): void {
    if (this.listed.has(id) || this.wanted.has(id)) return;
    this.makeRoom(row);
    this.wanted.set(id, { row, column });
  }

  foundInDesk({ id, name }: Named): void {
    this.namesInDesk.set(id, name);
  }

  private makeRoom(row: Row): void {
    if (this.size + this.wanted.size < IMPORT_LIMITS.namedRecords) return;
    throw new LimitFault(
      { file: row.sheet.file, line: row.line },
      `An import has at most ${IMPORT_LIMITS.namedRecords} ${this.table.name}. Split it.`,
    );
  }
}
