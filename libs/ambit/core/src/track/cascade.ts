import { isObject } from '../base/objects.js';
import type { EntityModel, Links, Reference } from '../model/model.js';
import { eachEntity } from './entity-graph.js';
import { itemsOf } from './snapshot.js';
import { isNew } from './tracked.js';
import type { Tracker } from './tracker.js';

/** Adds the new aggregates that tracked ones point at, through relations that cascade. */
export function addCascaded(tracker: Tracker): void {
  if (tracker.settings.cascadeTargets.size === 0) return;
  const queue = tracker.all().filter(({ removed }) => !removed);
  const follow = (relation: Reference | Links, target: EntityModel, entity: object): void => {
    if (!relation.cascade.insert) return;
    for (const item of itemsOf(relation.read(entity))) {
      if (!isObject(item) || Object.isFrozen(item) || !isNew(item)) continue;
      const model = target.modelOf(item);
      if (!model || model.owner) continue;
      tracker.add(model, item);
      queue.push(tracker.require(model, item));
    }
  };
  for (const aggregate of queue) {
    eachEntity(aggregate.model, aggregate.entity, ({ references, links }, entity) => {
      for (const reference of references) follow(reference, reference.target, entity);
      for (const relation of links) follow(relation, relation.toTarget.target, entity);
    });
  }
}

/** The families that a relation can add to a unit, with no call of `add`. */
export function cascadeTargets(models: readonly EntityModel[]): Set<EntityModel> {
  const targets = new Set<EntityModel>();
  for (const { references, links } of models) {
    for (const { cascade, target } of references) if (cascade.insert) targets.add(target.family);
    for (const { cascade, toTarget } of links)
      if (cascade.insert) targets.add(toTarget.target.family);
  }
  return targets;
}
