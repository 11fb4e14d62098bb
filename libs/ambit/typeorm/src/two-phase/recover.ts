import { messageOf } from '@ambit/core/internal';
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
  { id: coordinator, decisions, databases }: Coordinator,
  abandonAfter: number,
): Promise<Recovered> {
  const recovered = { committed: 0, rolledBack: 0 };
  const others = [...databases.values()];
  let expired: string[];
  do {
    // Read first: every branch of a commit that is known by now is listed below, or is finished.
    expired = await decisions.expired(others.map(({ name }) => name));
    const unfinished = new Set<string>();
    let failure: AmbitError | undefined;
    for (const database of others) {
      try {
        for (const branch of await preparedIn(database, coordinator)) {
          const { id, age } = branch;
          unfinished.add(id);
          const commit = await (age >= abandonAfter ? decisions.settle(id) : decisions.find(id));
          if (commit !== undefined && (await finish(branch, commit)))
            recovered[commit ? 'committed' : 'rolledBack']++;
        }
      } catch (cause) {
        const message = `Prepared transactions may remain in ${database.name}: ${messageOf(cause)}`;
        failure ??= new AmbitError('IN_DOUBT', message, { cause });
      }
    }
    if (failure) throw failure;
    expired = expired.filter((id) => !unfinished.has(id));
    await decisions.forget(expired);
  } while (expired.length === SWEEP_SIZE);
  return recovered;
}
