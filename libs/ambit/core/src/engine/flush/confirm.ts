import { staleAggregate } from '../../port/conflict.js';
import { sameRows } from '../../track/same-rows.js';
import type { Tracked } from '../../track/tracked.js';
import type { FlushHost } from './flush-host.js';

/**
 * Refuses to write an attached aggregate whose values came from a transaction that rolled back.
 * Its version may have been given out again, so only its whole state can vouch for it.
 */
export async function confirm(
  aggregates: readonly Tracked[],
  { registry, sessions }: FlushHost,
): Promise<void> {
  for (const tracked of aggregates) {
    const { model, snapshot } = tracked;
    if (!snapshot) continue;
    const key = model.key.map((index) => snapshot.row[index] as string);
    const request = { model: model.family, keys: [key], lock: undefined };
    const [[stored] = []] = await sessions.of(registry.storeOf(model)).load([request]);
    if (!stored || !sameRows(stored, snapshot)) throw staleAggregate(snapshot);
    tracked.mustConfirm = false;
  }
}
