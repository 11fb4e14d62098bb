import type { Store } from '@ambit/core/internal';
import { summaryOf } from '../report/actions.js';
import type { Run, Step } from '../run/execution.js';
import { failureOf, type Trip } from '../run/trip.js';
import { EVERYTHING, footprintOf } from './footprint.js';
import type { Pending, Trace } from './search.js';

/** @param opaque Each store's tables that may reach others. Without it, every two steps conflict. */
export function traceOf(
  { first, steps }: Run,
  opaque: ReadonlyMap<Store, ReadonlySet<string>> | undefined,
): Trace {
  const moves = steps.map((step, index) => {
    const { trip, next, contested } = step;
    const before = steps[index - 1]?.next ?? first;
    const movesOthers = next.some((held, actor) => actor !== trip.actor && held !== before[actor]);
    const tables = movesOthers ? undefined : opaque?.get(trip.store);
    return {
      actor: trip.actor,
      footprint: tables ? footprintOf(step, tables) : EVERYTHING,
      result: resultOf(step),
      next: pendingOf(next),
      contested,
    };
  });
  return { first: pendingOf(first), moves };
}

function pendingOf(trips: readonly (Trip | undefined)[]): Pending {
  return trips.map((trip) => trip && summaryOf(trip));
}

function resultOf({ trip, waited, woken }: Step): string {
  const ending = (one: Trip): string =>
    one.answer?.status === 'rejected'
      ? ` and fails with ${failureOf(one)?.code ?? 'an error'}`
      : '';
  const freed = woken.map((one) => `, freeing one that ${summaryOf(one)}${ending(one)}`);
  return `${summaryOf(trip)}${waited ? ' and waits' : ending(trip)}${freed.join('')}`;
}
