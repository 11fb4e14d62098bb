import { at, type Row } from '@ambit/core/internal';
import { dangling, duplicate, swap } from './failures.js';
import type { ForeignKey, MemoryTable, StoredRow, Unique } from './memory-table.js';
import type { Transaction } from './transaction.js';

/** One row's change. An insert has no `from`, and a delete has no `to`. */
export interface Edit {
  readonly table: MemoryTable;
  readonly from: StoredRow | undefined;
  readonly to: StoredRow | undefined;
}

/** Holds the edits of one flush to the mapped constraints, with the waits that PostgreSQL has. */
export class Constraints {
  constructor(private readonly transaction: Transaction) {}

  /** Does to the rows that refer to removed or renamed ones what their foreign keys say. */
  async release(edits: readonly Edit[]): Promise<void> {
    const cascaded: Edit[] = [];
    for (const [table, own] of byTable(edits)) {
      for (const key of table.referrers) cascaded.push(...(await this.follow(key, own, edits)));
    }
    if (cascaded.length > 0) await this.release(cascaded);
  }

  private async follow(
    key: ForeignKey,
    edits: readonly Edit[],
    all: readonly Edit[],
  ): Promise<Edit[]> {
    const { transaction } = this;
    const { holder, fields, target, targetFields } = key;
    const successors = new Map<string, StoredRow | undefined>();
    for (const { from, to } of edits) {
      const value = from && target.valueOf(from.row, targetFields);
      if (value !== undefined && value !== (to && target.valueOf(to.row, targetFields)))
        successors.set(value, to);
    }
    if (successors.size === 0) return [];
    // A row that has just been given a value means the target that has that value now.
    const repointed = new Set(
      all
        .filter(
          ({ table, from, to }) =>
            table === holder && fields.some((field) => from?.row[field] !== to?.row[field]),
        )
        .map(({ to }) => to),
    );
    const cascaded: Edit[] = [];
    const dangling = new Set<string>();
    for (const from of this.holding(holder, fields, successors)) {
      const value = holder.valueOf(from.row, fields) as string;
      const successor = successors.get(value);
      const action = successor ? key.onUpdate : key.onDelete;
      if (repointed.has(from) || (action !== 'CASCADE' && action !== 'SET NULL')) {
        dangling.add(value);
        continue;
      }
      const row: Row = [...from.row];
      fields.forEach((field, n) => {
        row[field] = action === 'CASCADE' ? successor?.row[at(targetFields, n)] : null;
      });
      const to = action === 'CASCADE' && !successor ? undefined : { ...from, row };
      await transaction.lockRow(holder, holder.keyOf(from.row), 'delete');
      transaction.cascade(holder, from, to);
      cascaded.push({ table: holder, from, to });
    }
    if (dangling.size > 0) transaction.check(key, () => this.refuseDangling(key, dangling));
    return cascaded;
  }

  /** Checks the unique values and the references that the edits brought. */
  async check(edits: readonly Edit[]): Promise<void> {
    for (const [table, own] of byTable(edits)) {
      for (const unique of table.uniques) await this.checkUnique(table, unique, own);
      for (const key of table.foreignKeys) await this.checkReferences(key, own);
    }
  }

  private async checkUnique(table: MemoryTable, unique: Unique, edits: Edit[]): Promise<void> {
    const moves = movesOf(table, edits, unique.fields);
    if (!unique.deferrable && hasRing(moves)) throw swap(table, unique);
    for (const value of moves.flatMap(({ from, to }) => [from ?? [], to ?? []].flat())) {
      await this.transaction.lock(table, {
        resource: table.resource(value, unique),
        mode: 'update',
      });
    }
    const brought = new Set(moves.flatMap(({ to }) => to ?? []));
    if (brought.size === 0) return;
    this.transaction.check(unique, () => {
      const rows = this.holding(table, unique.fields, brought);
      const values = new Set(rows.map(({ row }) => table.valueOf(row, unique.fields)));
      if (values.size < rows.length) throw duplicate(table, unique);
    });
  }

  private async checkReferences(key: ForeignKey, edits: Edit[]): Promise<void> {
    const { holder, target, targetFields } = key;
    const brought = new Set(movesOf(holder, edits, key.fields).flatMap(({ to }) => to ?? []));
    if (brought.size === 0) return;
    for (const { row } of this.holding(target, targetFields, brought)) {
      const resource = target.resource(target.keyOf(row));
      await this.transaction.lock(target, { resource, mode: 'key-share' });
    }
    this.transaction.check(key, () => this.refuseDangling(key, brought));
  }

  private refuseDangling(key: ForeignKey, values: ReadonlySet<string>): void {
    const { holder, fields, target, targetFields } = key;
    const absent = new Set(values);
    for (const { row } of this.holding(target, targetFields, values)) {
      absent.delete(target.valueOf(row, targetFields) as string);
    }
    if (absent.size > 0 && this.holding(holder, fields, absent).length > 0) throw dangling(key);
  }

  private holding(
    table: MemoryTable,
    fields: readonly number[],
    values: Pick<ReadonlySet<string | undefined>, 'has'>,
  ): StoredRow[] {
    return this.transaction.latest
      .all(table)
      .filter(({ row }) => values.has(table.valueOf(row, fields)));
  }
}

interface Move {
  readonly from: string | undefined;
  readonly to: string | undefined;
}

function movesOf(table: MemoryTable, edits: readonly Edit[], fields: readonly number[]): Move[] {
  return edits
    .map(({ from, to }) => ({
      from: from && table.valueOf(from.row, fields),
      to: to && table.valueOf(to.row, fields),
    }))
    .filter(({ from, to }) => from !== to);
}

/** Whether rows pass values round, so that none of them can go first. */
function hasRing(moves: readonly Move[]): boolean {
  const next = new Map(moves.map(({ from, to }) => [from, to]));
  next.delete(undefined);
  for (const start of next.keys()) {
    let value = start;
    while (next.has(value)) {
      const following = next.get(value);
      next.delete(value);
      if (following === start) return true;
      value = following;
    }
  }
  return false;
}

function byTable(edits: readonly Edit[]): [MemoryTable, Edit[]][] {
  const tables = [...new Set(edits.map(({ table }) => table))];
  return tables.map((table) => [table, edits.filter((edit) => edit.table === table)]);
}
