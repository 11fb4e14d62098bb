import type { EntityModel, SideEffect, Watch } from '@ambit/core/internal';
import type { Step } from '../connection/step.js';
import type { Stage } from '../flush/order.js';
import type { OwnWrites } from '../flush/own-writes.js';
import type { Schema } from '../schema/schema.js';
import type { StoredTable } from '../schema/stored-table.js';
import { ReplacedRoots } from './replaced-roots.js';
import { RowCounts } from './row-counts.js';
import type { Reach } from '../raw-sql/statement-reach.js';

/** Raw SQL, by its reach, or a flush, by what it means to write. */
export type Intent = Exclude<Reach, 'reads'> | readonly Stage[];

export interface WatchHost {
  readonly schema: Schema;
  readonly own: OwnWrites;
  readonly mayReadTables: boolean;
  /** One round trip in the transaction. */
  send(steps: readonly Step[]): Promise<void>;
}

/**
 * Sends statements, and finds what they did to the watched aggregates beyond what was meant. That
 * takes a second round trip only if they changed the table of a root that the unit has not locked.
 */
export async function sendWatched(
  steps: readonly Step[],
  intent: Intent,
  watches: readonly Watch[],
  { schema, own, mayReadTables, send }: WatchHost,
): Promise<SideEffect[]> {
  if (watches.length === 0) return send(steps).then(() => []);
  // A table cannot be altered or truncated while a cursor is open on it.
  const canTrace = ({ catalog }: StoredTable): boolean =>
    mayReadTables && catalog.showsTransactions && intent !== 'restructures';
  const families = watches.map(({ model, unlocked }, n) => {
    const root = schema.of(model);
    const traceable = unlocked.length > 0 && canTrace(root);
    const replaced = traceable ? new ReplacedRoots(root, unlocked, `ambit_watch_${n}`) : undefined;
    return { model, root, below: tablesBelow(model, schema), replaced };
  });
  const tables = [...new Set(families.flatMap(({ root, below }) => [root, ...below]))];
  const counts = new RowCounts(tables);
  await send([
    counts.before,
    ...families.flatMap(({ replaced }) => replaced?.before ?? []),
    ...steps,
    counts.after,
    ...families.flatMap(({ replaced }) => replaced?.after ?? []),
  ]);

  const affected = tables.filter((table) => isAffected(table, counts, intent));
  if (tables.some((table) => counts.hasTriggers(table) && !table.catalog.triggers)) schema.forget();
  for (const table of affected) own.noteSideEffect(table);
  const effects: SideEffect[] = [];
  const verifications: Step[] = [];
  for (const { model, root, below, replaced } of families) {
    const children = below.some((table) => affected.includes(table));
    if (!children && !affected.includes(root)) continue;
    const locked: number[] = [];
    // Where the root's own rows cannot be traced, any of them may have changed.
    effects.push({
      model,
      everywhere: children || !canTrace(root),
      locked,
    });
    if (replaced && affected.includes(root))
      verifications.push(...replaced.verify((index) => locked.push(index)));
  }
  if (verifications.length > 0) await send(verifications);
  return effects;
}

function isAffected(table: StoredTable, counts: RowCounts, intent: Intent): boolean {
  const count = counts.of(table);
  if (typeof intent === 'string') return intent === 'restructures' || count !== 0;
  let meant = 0;
  for (const stage of intent)
    if (Array.isArray(stage) && stage[0]?.shape.table === table) meant += stage.length;
  // A trigger that rewrites the row on its way in adds nothing to the count.
  return count !== meant || (meant > 0 && counts.hasTriggers(table));
}

/** The tables of an aggregate's children and links. */
function tablesBelow(model: EntityModel, schema: Schema): StoredTable[] {
  return schema
    .of(model)
    .mapped.models.flatMap(({ owned, links }) => [
      ...owned.flatMap(({ target }) => [schema.of(target), ...tablesBelow(target, schema)]),
      ...links.map(({ junction }) => schema.of(junction)),
    ]);
}
