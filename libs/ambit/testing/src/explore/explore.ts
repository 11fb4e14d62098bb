import { runtimeOf } from '@ambit/core/internal';
import type { Ambit } from 'ambit-uow';
import { Explorer } from './explorer.js';
import {
  checkExploreOptions,
  type Actors,
  type Exploration,
  type ExploreOptions,
} from './options.js';
import { Stage } from './run/stage.js';

/**
 * Runs the actors under each order of their trips to the store. It rejects with `RACE_FOUND`, and
 * a report, for the simplest order that fails `check`, or with no `check` that no serial run explains.
 *
 * @example
 * ```ts
 * await explore(ambit, {
 *   setUp: () => resetRota(),
 *   actors: { ann: () => goOffCall('ann'), bob: () => goOffCall('bob') },
 *   check: async () => assert.ok((await countOnCall()) >= 1),
 * });
 * ```
 */
export async function explore<Cast extends Actors>(
  ambit: Ambit,
  options: ExploreOptions<Cast>,
): Promise<Exploration> {
  const runtime = runtimeOf(ambit);
  const given = options as unknown as ExploreOptions;
  checkExploreOptions(given);
  const stage = new Stage(runtime, Object.keys(given.actors).length);
  try {
    const explorer = new Explorer(stage, given);
    return await (given.replay ? explorer.replay(given.replay) : explorer.search());
  } finally {
    await stage.close();
  }
}
