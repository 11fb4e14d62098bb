import { isObject, isPlain } from '../base/objects.js';
import type { EntityModel } from '../model/model.js';
import { eachEntity, holdersOf } from './entity-graph.js';
import { membersOf } from './inverse-sides.js';

/** Freezes an aggregate's entities, collections, embedded values and plain data. */
export function freezeAggregate(root: EntityModel, aggregate: object): void {
  eachEntity(root, aggregate, (model, entity) => {
    for (const field of model.fields) {
      freezeData(field.read(entity));
      if (field.name.includes('.')) holdersOf(entity, field.name).forEach(Object.freeze);
    }
    for (const owned of model.owned) if (owned.many) Object.freeze(owned.read(entity));
    for (const links of model.links) Object.freeze(links.read(entity));
    for (const inverse of model.inverses)
      if (inverse.many && membersOf(entity, inverse)) Object.freeze(inverse.read(entity));
    Object.freeze(entity);
  });
}

/** Freezes arrays and object literals at any depth. Instances may have caches, so they are spared. */
export function freezeData<T>(value: T): T {
  if (isObject(value) && isPlain(value) && !Object.isFrozen(value)) {
    Object.freeze(value);
    for (const item of Object.values(value)) freezeData(item);
  }
  return value;
}
