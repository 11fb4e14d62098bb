import type { Difference } from '../../diff/difference.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { ChangeSet, RootCheck, SqlStatement, Store } from '../../port/store.js';
import type { UnitOfWork } from '../unit/unit-context.js';

/** A statement that leaves in the commit's own round trip. */
export interface AddedStatement {
  readonly statement: SqlStatement;
  /** Ahead of the unit's checks and writes, or after them. */
  readonly position: 'first' | 'last';
  readonly store: Store;
}

export const STATEMENTS = Symbol('statements');

/** Sends a unit's last changes, and commits. */
export async function commitStores(
  unit: UnitOfWork,
  plan: ReadonlyMap<Store, Difference>,
): Promise<void> {
  const changes = changeSets(unit, plan);
  const writers = await writersOf(unit, [...changes.keys()]);
  const [only] = writers;
  if (writers.length <= 1) return only && unit.sessions.of(only).commit(changes.get(only));
  const coordinator = unit.runtime.plugins.find((plugin) => plugin.coordinate);
  if (coordinator?.coordinate) {
    return coordinator.coordinate(
      unit,
      new Map(writers.map((store) => [store, changes.get(store)])),
    );
  }
  const names = writers.map((store) => unit.registry.nameOf(store)).join(' and ');
  throw new AmbitError(
    'MULTIPLE_DATABASES',
    `One unit wrote to, or locked rows in, ${names}, which cannot commit as one. Nothing was ` +
      'written. Give each database a unit of its own, or add the `twoPhaseCommit()` plugin.',
  );
}

function changeSets(unit: UnitOfWork, plan: ReadonlyMap<Store, Difference>): Map<Store, ChangeSet> {
  const changes = new Map<Store, ChangeSet>();
  for (const [store, difference] of plan) {
    const checks = [...difference.checks, ...optimisticChecks(unit, store, difference)];
    unit.flusher.contend(checks);
    if (checks.length + difference.writes.length > 0)
      changes.set(store, { checks, writes: difference.writes });
  }
  for (const { statement, position, store } of unit.journals.read<AddedStatement>(STATEMENTS)) {
    const set: ChangeSet = changes.get(store) ?? { checks: [], writes: [] };
    if (set[position]) (set[position] as SqlStatement[]).push(statement);
    else changes.set(store, { ...set, [position]: [statement] });
  }
  return changes;
}

function optimisticChecks(unit: UnitOfWork, store: Store, difference: Difference): RootCheck[] {
  const checks: RootCheck[] = [];
  for (const tracked of unit.tracker.all()) {
    const { model, snapshot, optimistic, held } = tracked;
    if (!optimistic || !snapshot || held || difference.written.has(tracked)) continue;
    if (unit.registry.storeOf(model) === store)
      checks.push({ model, row: snapshot.row, intent: 'read', held });
  }
  return checks;
}

/** The stores that must commit. One that was only read needs to only if there is no other. */
async function writersOf({ sessions }: UnitOfWork, changed: Store[]): Promise<Store[]> {
  const pinned = sessions.pinnedStores().filter((store) => !changed.includes(store));
  if (changed.length + pinned.length <= 1) return [...changed, ...pinned];
  const writers = [...changed];
  for (const store of pinned) if (await sessions.of(store).hasWritten()) writers.push(store);
  return writers.length > 0 ? writers : pinned.slice(0, 1);
}
