import type { SqlStatement, Store, UnitContext } from '@ambit/core/internal';
import { ownSql } from '@ambit/typeorm/internal';

/** How many entries or commands a unit may hold before a flush stores them, to free memory. */
export const BATCH_SIZE = 1_000;

/** Runs a statement in a unit's transaction. Only for a hook, whose caller holds the unit's turn. */
export async function queryInFlush<Row>(
  { sessions }: UnitContext,
  store: Store,
  { text, values = [] }: SqlStatement,
): Promise<Row[]> {
  return (await sessions.of(store).query(ownSql(text), values, () => [])).result.rows as Row[];
}
