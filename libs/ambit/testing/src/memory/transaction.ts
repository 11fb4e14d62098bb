import { withCopies } from './computed.js';
import {
  claimsOf,
  lockTimedOut,
  show,
  type NamedLock,
  type SessionOptions,
} from '@ambit/core/internal';
import { locked, serialization } from './failures.js';
import type { Edits, RowVersions } from './row-versions.js';
import type { Claim, LockMode, Locks } from './locks.js';
import type { MemoryTable, StoredRow } from './memory-table.js';

/** What to do about a lock that another transaction holds. */
export type Patience = 'wait' | 'no-wait' | 'skip-locked';

/** The rows as one transaction sees them. */
export interface View {
  get(table: MemoryTable, key: string): StoredRow | undefined;
  all(table: MemoryTable): StoredRow[];
}

/** Edits that nobody else sees until the commit, and the locks that guard them. */
export class Transaction {
  /** Constraints go by this, whatever the isolation. */
  readonly latest: View = this.viewAt(() => Infinity);
  /** Loads go by this. Above read committed, the first one fixes the snapshot. */
  readonly visible: View = this.viewAt(() => this.moment());
  /** The checks of deferred constraints. */
  private readonly atCommit: (() => void)[] = [];
  private readonly edits: Edits = new Map();
  private readonly undo: (() => void)[] = [];
  private readonly reads: [MemoryTable, string | undefined][] = [];
  /** The rows that a foreign key's action or a set-based write has changed or removed, as they were before it. */
  readonly sideEffects: { readonly table: MemoryTable; readonly from: StoredRow }[] = [];
  private snapshot: number | undefined;
  private namesHeld = 0;
  private startedAt: Date | undefined;

  constructor(
    private readonly versions: RowVersions,
    private readonly locks: Locks,
    readonly options: SessionOptions,
  ) {}

  /** As PostgreSQL's `now()`, it stands still. */
  get now(): Date {
    return (this.startedAt ??= this.versions.tick());
  }

  get hasWritten(): boolean {
    return this.undo.length > this.namesHeld;
  }

  get isOpen(): boolean {
    return this.undo.length > 0 || this.snapshot !== undefined;
  }

  /** Notes that a row, or with no key a whole table, has gone into the unit's decisions. */
  relyOn(table: MemoryTable, key?: string): void {
    if (this.options.isolation === 'serializable') this.reads.push([table, key]);
  }

  put(table: MemoryTable, key: string, stored: StoredRow | undefined): void {
    const rows = this.edits.get(table) ?? new Map<string, StoredRow | undefined>();
    const former = rows.get(key);
    if (stored && table.copies.length > 0) stored = withCopies(stored, table);
    this.undo.push(rows.has(key) ? () => rows.set(key, former) : () => rows.delete(key));
    this.edits.set(table, rows.set(key, stored));
  }

  /** As `put`, for the action of a foreign key. */
  cascade(table: MemoryTable, from: StoredRow, to: StoredRow | undefined): void {
    this.put(table, table.keyOf(from.row), undefined);
    if (to) this.put(table, table.keyOf(to.row), to);
    this.noteSideEffect(table, from);
  }

  noteSideEffect(table: MemoryTable, from: StoredRow): void {
    this.sideEffects.push({ table, from });
    this.undo.push(() => this.sideEffects.pop());
  }

  hasCascadedTo(table: MemoryTable, key: string): boolean {
    return this.sideEffects.some(
      (effect) => effect.table === table && table.keyOf(effect.from.row) === key,
    );
  }

  check(constraint: { readonly deferred: boolean }, check: () => void): void {
    if (!constraint.deferred) return check();
    this.atCommit.push(check);
    this.undo.push(() => this.atCommit.pop());
  }

  /** Says whether it got the lock, which only `skip-locked` can fail to. */
  async lock(table: MemoryTable, claim: Claim, patience: Patience = 'wait'): Promise<boolean> {
    const release = this.locks.take(this, claim);
    if (!release && patience === 'skip-locked') return false;
    if (!release && patience === 'no-wait') throw locked(table.name);
    this.undo.push(release ?? (await this.locks.waitFor(this, claim, table.name)));
    return true;
  }

  /** As an advisory lock, it does not count as a write. */
  async lockName(lock: NamedLock): Promise<void> {
    for (const { resource, isShared } of claimsOf(lock)) {
      const claim: Claim = { resource, mode: isShared ? 'share' : 'update' };
      const release =
        this.locks.take(this, claim) ??
        (await this.locks.waitFor(this, claim, show(lock.name), () => lockTimedOut(lock)));
      this.namesHeld++;
      this.undo.push(() => (this.namesHeld--, release()));
    }
  }

  /** Locks a row that was read. Under a snapshot, nobody may have changed it since. */
  async lockRow(
    table: MemoryTable,
    key: string,
    mode: LockMode,
    patience?: Patience,
  ): Promise<boolean> {
    const moment = this.moment();
    if (!(await this.lock(table, { resource: table.resource(key), mode }, patience))) return false;
    if (this.versions.changedSince(table, key, moment)) throw serialization(table);
    return true;
  }

  /** Gives the function that rolls back to this point. */
  mark(): () => void {
    const { length } = this.undo;
    return () => this.rewind(length);
  }

  checkDeferred(): void {
    for (const check of this.atCommit) check();
  }

  commit(): void {
    this.checkDeferred();
    if ([...this.edits.values()].some((rows) => rows.size > 0)) {
      for (const [table, read] of this.reads) {
        for (const key of read === undefined ? this.versions.keys(table) : [read]) {
          if (this.versions.changedSince(table, key, this.moment())) throw serialization(table);
        }
      }
      this.versions.publish(this.edits);
    }
    this.end();
  }

  end(): void {
    this.rewind(0);
    if (this.snapshot !== undefined) this.versions.closeSnapshot();
    this.snapshot = undefined;
  }

  private rewind(length: number): void {
    for (const undo of this.undo.splice(length).reverse()) undo();
  }

  private moment(): number {
    if (this.options.isolation === 'read-committed') return Infinity;
    return (this.snapshot ??= this.versions.openSnapshot());
  }

  private viewAt(moment: () => number): View {
    const get: View['get'] = (table, key) => {
      const own = this.edits.get(table);
      return own?.has(key) ? own.get(key) : this.versions.get(table, key, moment());
    };
    const all: View['all'] = (table) => {
      moment();
      const keys = new Set([
        ...this.versions.keys(table),
        ...(this.edits.get(table)?.keys() ?? []),
      ]);
      return [...keys].flatMap((key) => get(table, key) ?? []);
    };
    return { get, all };
  }
}
