import { AmbitError } from '../../base/ambit-error.js';
import type { Difference } from '../../diff/difference.js';
import { NONE } from '../../model/model.js';
import type { Sessions } from '../../port/sessions.js';
import type {
  ChangeSet,
  RootCheck,
  SqlStatement,
  Store,
  WrittenByStore,
} from '../../port/store.js';
import type { Tracked } from '../../track/tracked.js';
import type { AddedStatement, FlushHooks, FlushHost } from './flush-host.js';

/** Sends a unit's last changes, and commits. */
export async function commitStores(
  { sessions, registry }: FlushHost,
  hooks: FlushHooks,
  changes: ReadonlyMap<Store, ChangeSet>,
): Promise<WrittenByStore> {
  const writers = await writersOf(sessions, [...changes.keys()]);
  const [only] = writers;
  if (!only) return new Map();
  if (writers.length === 1)
    return new Map([[only, await sessions.of(only).commit(changes.get(only))]]);
  const coordinated = hooks.coordinate(
    new Map(writers.map((store) => [store, changes.get(store)])),
  );
  if (coordinated) return coordinated;
  const names = writers.map((store) => registry.nameOf(store)).join(' and ');
  throw new AmbitError(
    'MULTIPLE_DATABASES',
    `One unit wrote to, or locked rows in, ${names}, which cannot commit as one. Nothing was ` +
      'written. Give each database a unit of its own, or add the `twoPhaseCommit()` plugin.',
  );
}

/** What each store is sent with the commit: the last writes, every check, and the added statements. */
export function changeSets(
  host: FlushHost,
  plan: ReadonlyMap<Store, Difference>,
  added: readonly AddedStatement[],
): Map<Store, ChangeSet> {
  const changes = new Map<Store, ChangeSet>();
  for (const store of host.registry.writeOrder) {
    const { checks: own = NONE, writes = NONE, written } = plan.get(store) ?? {};
    const checks = [...own, ...optimisticChecks(host, store, written)];
    if (checks.length + writes.length > 0) changes.set(store, { checks, writes });
  }
  for (const { statement, position, store } of added) {
    const set: ChangeSet = changes.get(store) ?? { checks: [], writes: [] };
    if (set[position]) (set[position] as SqlStatement[]).push(statement);
    else changes.set(store, { ...set, [position]: [statement] });
  }
  return changes;
}

function optimisticChecks(
  host: FlushHost,
  store: Store,
  written: ReadonlySet<Tracked> | undefined,
): RootCheck[] {
  const checks: RootCheck[] = [];
  for (const tracked of host.tracker.all()) {
    const { model, snapshot, optimistic, held } = tracked;
    if (!optimistic || !snapshot || held || written?.has(tracked)) continue;
    if (host.registry.storeOf(model) === store)
      checks.push({ model, row: snapshot.row, intent: 'read', held });
  }
  for (const { model, row, held } of host.tracker.releasedChecks.all())
    if (!held && host.registry.storeOf(model) === store)
      checks.push({ model, row, intent: 'read', held });
  return checks;
}

/** The stores that must commit: those that were written to, or else one that holds a transaction. */
async function writersOf(sessions: Sessions, changed: Store[]): Promise<Store[]> {
  const pinned = sessions.pinnedStores().filter((store) => !changed.includes(store));
  if (changed.length + pinned.length <= 1) return [...changed, ...pinned];
  const writers = [...changed];
  for (const store of pinned) if (await sessions.of(store).hasWritten()) writers.push(store);
  return writers.length > 0 ? writers : pinned.slice(0, 1);
}
