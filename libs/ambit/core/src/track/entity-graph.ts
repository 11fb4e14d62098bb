import { isObject } from '../base/objects.js';
import type { EntityModel } from '../model/model.js';
import { itemsOf } from './snapshot.js';

/** Visits an entity and the children that it holds now, owners first. */
export function eachEntity(
  model: EntityModel,
  entity: object,
  visit: (model: EntityModel, entity: object) => void,
): void {
  visit(model, entity);
  for (const owned of model.owned) {
    for (const child of itemsOf(owned.read(entity))) {
      if (!isObject(child)) continue;
      const childModel = owned.target.modelOf(child);
      if (childModel) eachEntity(childModel, child, visit);
    }
  }
}

/** The embedded values on the way to a property, outermost first. */
export function holdersOf(entity: object, path: string): object[] {
  const holders: object[] = [];
  let holder: unknown = entity;
  for (const name of path.split('.').slice(0, -1)) {
    holder = (holder as Record<string, unknown>)[name];
    if (!isObject(holder)) break;
    holders.push(holder);
  }
  return holders;
}
