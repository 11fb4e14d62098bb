import { ALWAYS, visible } from '@ambit/core/internal';
import type { Place } from '../specification/place.js';
import { predicateSql } from '../specification/predicate-sql.js';
import type { Compilation } from './compilation.js';

/** The conditions that the filters put on a row. */
export function visibility(place: Place, compilation: Compilation): string[] {
  const filters = visible(place.model, { filterOf: (root) => compilation.host.filtersOf(root) });
  return filters === ALWAYS ? [] : [predicateSql(place, filters, compilation)];
}
