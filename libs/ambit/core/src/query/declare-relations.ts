import { loadedOnDemand } from '@ambit/domain/internal';
import type { EntityModel, Property } from '../model/model.js';
import { assignedPromise } from '../track/lazy.js';

/** Tells `isSatisfiedBy`, which knows no mapping, where `undefined` means "not loaded". */
export function declareRelations(model: EntityModel): void {
  const { type, references, links, inverses, lazy, conventions } = model;
  const relations = [...inverses, ...lazy, ...(conventions ? [...references, ...links] : [])];
  loadedOnDemand.set(type.prototype, new Map(relations.map((each) => [each.name, peekAt(each)])));
}

function peekAt(relation: Property): (entity: object) => unknown {
  return (entity) =>
    relation.lazy && assignedPromise(entity, relation) ? undefined : relation.read(entity);
}
