import type { Runtime } from '@ambit/core/internal';
import { finish, preparedIn, type BranchDatabase } from './branches.js';
import type { Coordinator } from './coordinator.js';
import { Decisions } from './decisions.js';
import { throughPool } from './reserved-connections.js';

/** The coordinator of each open Ambit that has `twoPhaseCommit()`. */
export const coordinators = new WeakMap<Runtime, Coordinator>();

/**
 * Makes every two-phase commit that has been decided visible in the databases other than the home.
 * @param required The databases in which a failure to do so is an error. With none, it is ignored.
 */
export async function finishCommitted(
  runtime: Runtime,
  required: readonly string[] = [],
): Promise<void> {
  const coordinator = coordinators.get(runtime);
  if (!coordinator && required.length === 0) return;
  const { decisions, databases } = coordinator ?? withoutPlugin(runtime);
  const names = runtime.registry.stores.map((store) => runtime.registry.nameOf(store));
  // Another process may know a database by another name.
  const isRequired = (name: string): boolean =>
    required.some((other) => other === name || !names.includes(other));
  await Promise.all(
    [...databases.values()].map(async (database) => {
      if (required.length === 0) await finishIn(database, decisions).catch(() => undefined);
      else if (isRequired(database.name)) await finishIn(database, decisions);
    }),
  );
}

async function finishIn(database: BranchDatabase, decisions: Decisions): Promise<void> {
  const branches = await preparedIn(database);
  if (branches.length === 0) return;
  const committed = await decisions.committedAmong(branches.map(({ id }) => id));
  for (const branch of branches) if (committed.has(branch.id)) await finish(branch, true);
}

/** A worker that only reads the other databases needs no plugin. Its queue is in the home. */
function withoutPlugin({ registry }: Runtime): Pick<Coordinator, 'decisions' | 'databases'> {
  const home = registry.storeNamed(undefined);
  const others = registry.stores.filter((store) => store !== home && store.execute);
  return {
    decisions: new Decisions(throughPool(home)),
    databases: new Map(
      others.map((store) => [store, { name: registry.nameOf(store), ...throughPool(store) }]),
    ),
  };
}
