import {
  joinKey,
  rowMatcher,
  selectRows,
  type ChangeSet,
  type Including,
  type Join,
  type KeyRequest,
  type Loaded,
  type LoadRequest,
  type NamedLock,
  type RootRow,
  type Selection,
  type Session,
  type SetWrite,
  type SetWritten,
  type SideEffect,
  type Watch,
  type Written,
} from '@ambit/core/internal';
import { Assembler } from './assemble.js';
import { noSql } from './failures.js';
import { include } from './include.js';
import type { MemoryStore } from './memory-store.js';
import { writeSet } from './set-write.js';
import { sideEffectsOf } from './side-effects.js';
import type { Transaction } from './transaction.js';
import { inLockOrder, write } from './write.js';

type RowLock = NonNullable<LoadRequest['lock']>;

export class MemorySession implements Session {
  private readonly savepoints: (() => void)[] = [];
  private readonly lockFirst: RootRow[];

  constructor(
    private readonly store: MemoryStore,
    private readonly transaction: Transaction,
  ) {
    this.lockFirst = inLockOrder(transaction.options.lockFirst, store);
  }

  get pinned(): boolean {
    return this.transaction.isOpen;
  }

  async load(requests: readonly LoadRequest[]): Promise<(Loaded | undefined)[][]> {
    await this.begin();
    const skipped = new Set<Loaded | undefined>();
    const results: (Loaded | undefined)[][] = [];
    for (const request of requests) {
      const { lock } = request;
      const found = this.find(request);
      if (lock) {
        const roots = found.filter((root) => root !== undefined);
        for (const root of inLockOrder(roots, this.store)) {
          if (!(await this.lockRoot(root, lock))) skipped.add(root);
        }
      }
      // Whoever held a lock may have changed the aggregate.
      const isHeld = (n: number): boolean => found[n] !== undefined && !skipped.has(found[n]);
      results.push(
        lock ? this.find(request).map((root, n) => (isHeld(n) ? root : undefined)) : found,
      );
    }
    requests.forEach((request, n) => this.include(results[n] ?? [], request.include));
    return results;
  }

  async select(selection: Selection & Pick<LoadRequest, 'include'>): Promise<Loaded[]> {
    await this.begin();
    const { model, where, lock, offset, limit = Infinity } = selection;
    const table = this.store.tableOf(model);
    const assembler = this.assembler();
    const stored = this.transaction.visible.all(table).map((root) => assembler.aggregate(root));
    this.transaction.relyOn(table);
    const join = this.join(assembler);
    if (!lock) return this.include(selectRows(stored, selection, join), selection.include);

    const held: Loaded[] = [];
    for (const root of selectRows(stored, { ...selection, offset: 0, limit: undefined }, join)) {
      if (held.length >= offset + limit) break;
      if (!(await this.lockRoot(root, lock))) continue;
      const [fresh] = this.find({ model, where, lock, keys: [[table.keyOf(root.row)]] });
      if (fresh) held.push(fresh);
    }
    return this.include(held.slice(offset), selection.include);
  }

  async count(selection: Selection): Promise<number> {
    return (await this.select(selection)).length;
  }

  async generateKeys(requests: readonly KeyRequest[]): Promise<string[][]> {
    return requests.map(({ model, field, count }) =>
      Array.from({ length: count }, () => this.store.generators.key(model, field)),
    );
  }

  query(): Promise<never> {
    return Promise.reject(noSql());
  }

  openCursor(): Promise<never> {
    return Promise.reject(noSql());
  }

  async write(
    changes: ChangeSet,
    watches: readonly Watch[],
  ): Promise<{ written: Written[]; effects: SideEffect[] }> {
    await this.begin();
    const { store, transaction } = this;
    const earlier = transaction.sideEffects.length;
    const written = await write(changes, store, transaction);
    return {
      written,
      effects: sideEffectsOf(transaction.sideEffects.slice(earlier), watches, store),
    };
  }

  async lock(lock: NamedLock): Promise<void> {
    await this.begin();
    await this.transaction.lockName(lock);
  }

  async writeSet(
    set: SetWrite,
    watches: readonly Watch[],
  ): Promise<SetWritten & { effects: SideEffect[] }> {
    await this.begin();
    const { store, transaction } = this;
    const earlier = transaction.sideEffects.length;
    const written = await writeSet(set, watches, {
      store,
      transaction,
      select: (selection) => this.select(selection),
      assembler: () => this.assembler(),
      join: (assembler) => this.join(assembler),
    });
    const effects = sideEffectsOf(transaction.sideEffects.slice(earlier), watches, store);
    return { ...written, effects };
  }

  async hasWritten(): Promise<boolean> {
    return this.transaction.hasWritten;
  }

  savepoint(): void {
    this.savepoints.push(this.transaction.mark());
  }

  releaseSavepoint(): void {
    this.savepoints.pop();
  }

  async rollbackToSavepoint(): Promise<void> {
    this.savepoints.pop()?.();
  }

  async commit(changes: ChangeSet | undefined): Promise<Written[]> {
    const written = changes ? (await this.write(changes, [])).written : [];
    this.transaction.commit();
    return written;
  }

  async end(): Promise<void> {
    this.transaction.end();
  }

  private async begin(): Promise<void> {
    this.transaction.options.interrupt.check();
    for (const root of this.lockFirst.splice(0)) await this.lockRoot(root, 'update');
  }

  private include<Found extends Loaded | undefined>(
    roots: Found[],
    including?: Including,
  ): Found[] {
    if (!including) return roots;
    include(roots, including, {
      assembler: this.assembler(),
      tableOf: (model) => this.store.tableOf(model),
      relyOn: (table, key) => this.transaction.relyOn(table, key),
    });
    return roots;
  }

  private find({ model, keys, where }: LoadRequest): (Loaded | undefined)[] {
    const table = this.store.tableOf(model);
    const assembler = this.assembler();
    const accepts = where && rowMatcher(model, where, this.join(assembler));
    return keys.map(joinKey).map((key) => {
      this.transaction.relyOn(table, key);
      const root = this.transaction.visible.get(table, key);
      const found = root && assembler.aggregate(root);
      return found && accepts?.(found) !== false ? found : undefined;
    });
  }

  private lockRoot({ model, row }: RootRow, lock: RowLock): Promise<boolean> {
    const table = this.store.tableOf(model);
    const mode = lock === 'share' ? 'share' : 'update';
    const patience = lock === 'share' || lock === 'update' ? 'wait' : lock;
    return this.transaction.lockRow(table, table.keyOf(row), mode, patience);
  }

  private join(assembler: Assembler): Join {
    return (from, { fields, target, targetFields }) => {
      this.transaction.relyOn(this.store.tableOf(target));
      return assembler
        .related(from, fields, target, targetFields)
        .map((row) => assembler.aggregate(row));
    };
  }

  private assembler(): Assembler {
    return new Assembler(this.transaction.visible, (model) => this.store.tableOf(model));
  }
}
