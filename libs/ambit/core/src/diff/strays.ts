import { eachSnapshot, itemsOf } from '../track/snapshot.js';
import { isNew, type Tracked } from '../track/standing.js';
import type { Pending } from './difference.js';
import { invalid } from './outline.js';

/** Refuses a new object that only an inverse side holds, since nothing would write it. */
export function refuseStrays(pending: readonly Pending[], aggregates: readonly Tracked[]): void {
  let known: Set<unknown> | undefined;
  for (const { draft } of pending) {
    const { model, entity } = draft.node;
    for (const inverse of model.inverses) {
      for (const other of itemsOf(inverse.read(entity))) {
        if (Object.isFrozen(other) || !isNew(other as object)) continue;
        if ((known ??= entitiesOf(pending, aggregates)).has(other)) continue;
        throw invalid(
          model,
          `${model.name}.${inverse.name} is not owned, so the new object in it is not written. ` +
            'Add that to its repository, or give the relation `cascade` to own its entities.',
        );
      }
    }
  }
}

function entitiesOf(pending: readonly Pending[], aggregates: readonly Tracked[]): Set<unknown> {
  const entities = new Set<unknown>(pending.map(({ draft }) => draft.node.entity));
  for (const { snapshot } of aggregates) {
    if (snapshot) eachSnapshot(snapshot, ({ entity }) => entities.add(entity));
  }
  return entities;
}
