import { rootOf, type EntityModel } from '@ambit/core/internal';
import { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import { allOf, anyOf } from '../specification/statement.js';
import type { Compilation } from './compilation.js';

/** The conditions that the filters put on a row. A child is visible only through its owner. */
export function visibility(place: Place, compilation: Compilation): string[] {
  const { model } = place;
  if (!model.owner) {
    const filters = compilation.host.filtersOf(model);
    return filters ? [predicateSql(place, filters, compilation)] : [];
  }
  if (!softDeletes(model) && !compilation.host.filtersOf(rootOf(model))) return [];
  const owner = new Place(model.owner, compilation.alias());
  const above = visibility(owner, compilation);
  const ways = model.owner.owned.filter(({ target }) => target.family === model.family);
  return [owner.exists([anyOf(ways.map((way) => allOf(owner.owns(way, place)))), ...above])];
}

function softDeletes(model: EntityModel | undefined): boolean {
  return model?.owner !== undefined && (model.deleteDate !== undefined || softDeletes(model.owner));
}
