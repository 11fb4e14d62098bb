import { at, type RowWrite, type Stored, type Written } from '@ambit/core/internal';
import { required } from './failures.js';
import { fit } from './fit.js';
import { momentAs, type Generators } from './generators.js';
import type { MemoryTable, StoredRow } from './memory-table.js';

export interface RowContext {
  readonly table: MemoryTable;
  readonly generators: Generators;
  readonly now: Date;
}

/** The row that an insert or an update leaves, and what the unit is told of it. */
export function nextRow(
  write: RowWrite,
  current: StoredRow | undefined,
  context: RowContext,
): { to: StoredRow; written: Written } {
  const { model, after, changed } = write;
  const written = { row: after.slice(), generated: [] as number[] };
  const { table } = context;
  const row = model.fields.map((_, field): Stored => {
    const column = table.mapped.columns[field];
    if (column?.isVirtualProperty) return null;
    const isGiven = !current || changed.includes(field);
    const made = madeUp(write, field, isGiven, current?.row[field], context);
    if (made === undefined && !isGiven) return current.row[field] ?? null;
    const value = made === undefined ? (after[field] ?? null) : made;
    if (value === null && !column?.isNullable) throw required(table, field);
    const kept = value === null || !column ? value : fit(model, field, value);
    if (made !== undefined && column?.isSelect !== false) {
      written.row[field] = kept;
      written.generated.push(field);
    }
    return kept;
  });
  for (const [copy, source] of table.copies) {
    written.row[copy] = row[source];
    written.generated.push(copy);
  }
  return { to: { model, row }, written };
}

/** The value that the store gives a field, or `undefined` if it gives none. */
function madeUp(
  { kind, model, after }: RowWrite,
  field: number,
  isGiven: boolean,
  current: Stored | undefined,
  { table, generators, now }: RowContext,
): Stored | undefined {
  const column = table.mapped.columns[field];
  const { type } = at(model.fields, field);
  if (!column) return generators.next('xmin');
  if (field === model.version && (kind !== 'insert' || after[field] == null)) {
    return String(BigInt(current ?? 0) + 1n);
  }
  if (kind === 'insert' && field === table.mapped.discriminator) return after[field];
  if (!isGiven) {
    const isStamped = column.isUpdateDate || (kind === 'soft-delete' && column.isDeleteDate);
    return isStamped ? momentAs(type, now) : undefined;
  }
  const isAutomatic = column.isGenerated || column.isCreateDate || column.isUpdateDate;
  const isAbsent =
    after[field] === undefined ||
    (after[field] === null && kind === 'insert' && isAutomatic && !column.isNullable);
  return isAbsent ? generators.fallback(model, field, now) : undefined;
}
