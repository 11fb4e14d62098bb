import {
  NONE,
  type Join,
  type Loaded,
  type Row,
  type RowWrite,
  type Selection,
} from '@ambit/core/internal';
import type { Assembler } from './assemble.js';
import type { MemoryStore } from './memory-store.js';
import type { StoredRow } from './memory-table.js';
import type { Transaction } from './transaction.js';

/** What a set-based write needs of its session. */
export interface SetHost {
  readonly store: MemoryStore;
  readonly transaction: Transaction;
  select(selection: Selection): Promise<Loaded[]>;
  assembler(): Assembler;
  join(assembler: Assembler): Join;
}

/** The write of a row that no entity stands for. */
export function rowWrite(
  kind: RowWrite['kind'],
  { model, row }: StoredRow,
  values: readonly (readonly [field: number, value: Row[number]])[] = NONE,
): RowWrite {
  const after = [...row];
  for (const [field, value] of values) after[field] = value;
  const changed = values.map(([field]) => field);
  return { kind, model, entity: after, aggregate: after, before: [...row], after, changed };
}
