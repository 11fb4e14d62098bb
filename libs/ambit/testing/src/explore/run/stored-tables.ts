import { at, type EntityModel, type Store } from '@ambit/core/internal';
import { computedOf, isView, tableFor, type Table } from '@ambit/typeorm/internal';

/** The mapped tables that hold rows of their own, junctions too. */
export function storedTablesOf({ models }: Store): Table[] {
  const usable = models.filter(({ refusal }) => !refusal);
  const all = usable.flatMap((model) => [model, ...model.links.map(({ junction }) => junction)]);
  return [...new Set(all.map(tableFor))].filter(({ metadata }) => !isView(metadata));
}

/** The fields that a table has a column for. */
export function storedFieldsOf({ columns }: Table): number[] {
  return columns.flatMap((column, field) => (computedOf(column) ? [] : [field]));
}

export function baseModelOf({ models }: Table): EntityModel {
  return at(models, 0);
}
