import { at } from '@ambit/core/internal';
import { quote } from '../mapping/table.js';
import type { StoredTable } from '../schema/stored-table.js';

type Pair = readonly [childColumn: string, ownerField: number];

/**
 * Where an owner's key may repeat, what else a child must share with it: the rest of the foreign
 * key in the database, and the tenant.
 */
export function restOfKey(
  child: StoredTable,
  fields: readonly number[],
  owner: StoredTable,
): Pair[] {
  if (owner.hasUniqueKey) return [];
  const mapped = fields.map((field) => at(child.columns, field).name);
  const { columns = [], targetColumns = [] } =
    child.catalog.constraints.find(
      (key) =>
        owner.catalog.members.includes(key.target ?? '') &&
        mapped.every((name) => key.columns.includes(name)),
    ) ?? {};
  const declared = columns.flatMap((name, n): Pair[] => {
    const [field] = owner.fieldsOf([at(targetColumns, n)]) ?? [];
    const isLoaded = field !== undefined && at(owner.columns, field).mapped?.isSelect;
    return isLoaded && !mapped.includes(name) ? [[quote(name), field]] : [];
  });
  const tenant = child.model.filteredFields.flatMap((own) =>
    owner.model.filteredFields
      .filter((field) => at(owner.model.fields, field).name === at(child.model.fields, own).name)
      .map((field): Pair => [at(child.columns, own).sql, field]),
  );
  return [...declared, ...tenant];
}
