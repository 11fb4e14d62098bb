import { AmbitError } from '../base/ambit-error.js';
import { identityOfEntity, label } from '../model/identity.js';
import type { EntityModel } from '../model/model.js';
import { eachPeer, trackedFor, type Held } from './cascade.js';
import { eachEntity } from './entity-graph.js';
import type { Tracked } from './tracked.js';
import type { Tracker } from './tracker.js';

export function cascadesRemoval({ references, links, inverses }: EntityModel): boolean {
  return [...references, ...links, ...inverses].some(
    ({ cascade }) => cascade.remove || cascade.softRemove,
  );
}

/** Removes an aggregate, and at once what that cascades to among those that are tracked. */
export function removeAggregate(model: EntityModel, entity: object, tracker: Tracker): void {
  const root = tracker.require(model, entity);
  if (tracker.settings.resolvesKeys && !root.removed) removeCascaded(root, [root], tracker);
  tracker.remove(model, entity);
}

/** Whether the row of a removed aggregate stays, with a delete date. */
export function isSoftDeleted({ model, isPurged }: Tracked): boolean {
  return model.deleteDate !== undefined && !isPurged;
}

/** Goes on with a removal, once the unit has looked for the aggregates that it did not track. */
export function finishRemoval(root: Tracked, tracker: Tracker): void {
  const found = root.stillToRemove.flatMap((held) => trackedFor(held, tracker) ?? []);
  removeCascaded(root, found, tracker);
}

/** Removes all that some aggregates hold, through relations that cascade the root's kind of removal. */
function removeCascaded(root: Tracked, first: readonly Tracked[], tracker: Tracker): void {
  const isSoft = isSoftDeleted(root);
  const untracked: Held[] = [];
  const reached = new Set(first);
  const follow = (held: Held): void => {
    const { relation, model, entity } = held;
    const { remove, softRemove } = relation.cascade;
    if (!(isSoft ? softRemove && model.deleteDate !== undefined : remove)) return;
    if (model.owner) throw reachesChild(root, held);
    const tracked = trackedFor(held, tracker);
    if (tracked) {
      if (!tracked.removed) reached.add(tracked);
    } else if (identityOfEntity(model, entity) !== undefined) untracked.push(held);
  };
  for (const { model, entity } of reached)
    eachEntity(model, entity, (own, holder) => eachPeer(own, holder, follow));
  const taken = [...reached].filter((tracked) => tracked !== root && !tracked.removed);
  for (const { model, entity } of taken) tracker.remove(model, entity);
  if (!isSoft) for (const tracked of reached) tracked.isPurged = true;
  if (taken.length > 0) root.takenAlong = [...root.takenAlong, ...taken];
  root.stillToRemove = untracked;
}

function reachesChild(root: Tracked, { relation, model }: Held): AmbitError {
  return new AmbitError(
    'INVALID_AGGREGATE',
    `Removing ${label(root.model, root.entity)} cascades through ${relation.name} to a ${model.name}, ` +
      `which ${model.owner?.name} owns. Take it out of its owner, and empty ${relation.name}.`,
    { aggregate: root.model.name },
  );
}
