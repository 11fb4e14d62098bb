import { messageOf, type Runtime } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import { finish, preparedIn } from './branches.js';
import type { Coordinator } from './coordinator.js';
import { SWEEP_SIZE } from './decisions.js';

/** How many prepared transactions one recovery finished. */
export interface Recovered {
  committed: number;
  rolledBack: number;
}

/** Finishes what other commits left prepared. Any number of processes may do so at once. */
export async function recover(
  { registry }: Runtime,
  { id: coordinator, decisions }: Coordinator,
  abandonAfter: number,
): Promise<Recovered> {
  const recovered = { committed: 0, rolledBack: 0 };
  const stores = registry.stores.filter((store) => store !== decisions.home);
  let expired: string[];
  do {
    // Read first: every branch of a commit that is known by now is listed below, or is finished.
    expired = await decisions.expired(stores.map((store) => registry.nameOf(store)));
    const unfinished = new Set<string>();
    let failure: AmbitError | undefined;
    for (const store of stores) {
      try {
        for (const branch of await preparedIn(store, coordinator)) {
          const { id, age } = branch;
          unfinished.add(id);
          const commit = await (age >= abandonAfter ? decisions.settle(id) : decisions.find(id));
          if (commit !== undefined && (await finish(branch, commit)))
            recovered[commit ? 'committed' : 'rolledBack']++;
        }
      } catch (cause) {
        const message = `Prepared transactions may remain in ${registry.nameOf(store)}: ${messageOf(cause)}`;
        failure ??= new AmbitError('IN_DOUBT', message, { cause });
      }
    }
    if (failure) throw failure;
    expired = expired.filter((id) => !unfinished.has(id));
    await decisions.forget(expired);
  } while (expired.length === SWEEP_SIZE);
  return recovered;
}
