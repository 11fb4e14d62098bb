import { at, type RowWrite } from '@ambit/core/internal';
import type { Edit } from './constraints.js';
import type { MemoryStore } from './memory-store.js';
import type { StoredRow } from './memory-table.js';
import type { Transaction } from './transaction.js';

/** The stored row that an insert takes over, if its `Reclaim` lets it. */
export function reclaimedRow(
  { model, after, reclaim }: RowWrite,
  store: MemoryStore,
  { latest }: Transaction,
  earlier: ReadonlyMap<RowWrite, Edit>,
): StoredRow | undefined {
  const table = store.tableOf(model);
  const stored = reclaim && latest.get(table, table.keyOf(after));
  if (!reclaim || !stored) return undefined;
  const { row } = stored;
  const sameAsNew = (fields: readonly number[]): boolean =>
    table.valueOf(row, fields) === table.valueOf(after, fields);
  const hasNoOwner = (): boolean =>
    table.mapped.owners.every(({ owner, reference: { role, fields, targetFields } }) => {
      if (role === 'owner') {
        const required = fields.filter((field) => !at(model.fields, field).nullable);
        return table.valueOf(row, fields) === undefined && sameAsNew(required);
      }
      const [holder, value] = [store.tableOf(owner), table.valueOf(row, targetFields)];
      const holds = (other: StoredRow | undefined): boolean =>
        other !== undefined && holder.valueOf(other.row, fields) === value;
      const isNewOwner = (other: StoredRow): boolean =>
        [...earlier.values()].some(({ from, to }) => to === other && !holds(from));
      return latest.all(holder).filter(holds).every(isNewOwner);
    });
  const { via, adopts, withOwner, wasThisRow } = reclaim;
  const deleted = model.deleteDate !== undefined && row[model.deleteDate] != null;
  const sameOwner = via.reference.role === 'owner' ? sameAsNew(via.reference.fields) : wasThisRow;
  const qualifies =
    (sameOwner && (deleted || withOwner)) || (wasThisRow && deleted) || (adopts && hasNoOwner());
  return qualifies && sameAsNew(model.family.filteredFields) ? stored : undefined;
}

/** The insert, with the stored values for the fields that it leaves undefined. */
export function overStored(
  write: RowWrite,
  { row }: StoredRow,
): { write: RowWrite; kept: number[] } {
  const { model, after } = write;
  const kept = [...model.fields.keys()].filter(
    (field) => after[field] === undefined && field !== model.deleteDate,
  );
  const filled = model.fields.map((_, field) => (kept.includes(field) ? row[field] : after[field]));
  const { kind, entity, aggregate, before, changed } = write;
  return {
    write: { kind, model, entity, aggregate, before, after: filled, changed },
    kept,
  };
}
