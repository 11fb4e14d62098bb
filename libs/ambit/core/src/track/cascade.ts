import type { EntityModel, Links, Reference } from '../model/model.js';
import { eachEntity, isObject } from './entity-graph.js';
import { itemsOf } from './snapshot.js';
import type { Tracker } from './tracker.js';

/** Adds the new aggregates that tracked ones point at, through relations that cascade. */
export function addCascaded(tracker: Tracker): void {
  const queue = tracker.all().filter(({ removed }) => !removed);
  const follow = (relation: Reference | Links, target: EntityModel, entity: object): void => {
    if (!relation.cascades) return;
    for (const item of itemsOf(relation.read(entity))) {
      if (!isObject(item) || Object.isFrozen(item) || !tracker.isNew(item)) continue;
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

export function hasCascades({ references, links }: EntityModel): boolean {
  return (
    references.some(({ cascades, role }) => cascades && role === 'peer') ||
    links.some(({ cascades }) => cascades)
  );
}
