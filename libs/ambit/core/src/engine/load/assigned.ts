import { setImmediate as nextTick } from 'node:timers/promises';
import { AmbitError } from '../../base/ambit-error.js';
import { label } from '../../model/identity.js';
import type { EntityModel } from '../../model/model.js';
import { membersOf } from '../../track/inverse-sides.js';
import { rootOf } from '../../query/pending.js';
import { losesLinks } from '../../track/inverse-edits.js';
import { assignedPromise } from '../../track/lazy.js';
import { Nodes, type Node } from '../../track/nodes.js';
import type { Tracker } from '../../track/tracker.js';
import type { Job } from './linker.js';

/** Lets the promises that were assigned to lazy relations give their values, for a flush. */
export async function awaitAssigned(tracker: Tracker): Promise<void> {
  const models = tracker.settings.lazyModels.filter(({ lazy }) => lazy.length > 0);
  const open = (): { promise: Promise<unknown>; model: EntityModel; place: string }[] =>
    models.flatMap((model) =>
      new Nodes(tracker).all(model).flatMap(({ entity, root }) =>
        model.lazy.flatMap((property) => {
          const promise = root.removed ? undefined : assignedPromise(entity, property);
          const place = promise && `${property.name} of ${label(model, entity)}`;
          return promise && place ? { promise, model, place } : [];
        }),
      ),
    );
  // The flush holds the turn, which a slower promise may be waiting for.
  for (let waiting = open(); waiting[0]; waiting = open()) {
    const all = Promise.all(waiting.map(({ promise }) => promise));
    if (await Promise.race([all, nextTick(undefined)])) continue;
    const [late] = open();
    if (!late) return;
    const message = `The promise that was assigned to ${late.place} has no value yet. Await it before the flush.`;
    throw new AmbitError('INVALID_AGGREGATE', message, { aggregate: late.model.name });
  }
}

/** The inverse sides that were not loaded, but whose stored members are to be replaced or unlinked. */
export function replacedSides(tracker: Tracker): Job[] {
  const nodes = new Nodes(tracker);
  return tracker.settings.lazyModels.flatMap((model) =>
    model.inverses.flatMap((inverse) => {
      const isReplaced = (node: Node): boolean =>
        node.root.removed
          ? losesLinks(node, inverse, tracker)
          : inverse.replaces && inverse.read(node.entity) !== undefined;
      const entities = (tracker.hasAny(rootOf(model)) ? nodes.all(model) : [])
        .filter((node) => isReplaced(node) && !membersOf(node.entity, inverse))
        .map(({ entity }) => entity);
      const steps = [{ name: inverse.name, below: [] }];
      return entities.length > 0 ? { model, entities, steps } : [];
    }),
  );
}
