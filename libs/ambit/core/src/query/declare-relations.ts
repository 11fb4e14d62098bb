import { loadedOnDemand } from '@ambit/domain/internal';
import type { EntityModel } from '../model/model.js';

/** Tells `isSatisfiedBy`, which knows no mapping, where `undefined` means "not loaded". */
export function declareRelations(model: EntityModel): void {
  const { type, references, links, inverses, conventions } = model;
  const relations = [...inverses, ...(conventions ? [...references, ...links] : [])];
  loadedOnDemand.set(type.prototype, new Map(relations.map(({ name, read }) => [name, read])));
}
