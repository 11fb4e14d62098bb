import { mappedColumns, type ColumnRules } from '@ambit/domain/internal';
import { isJson, type EntityModel, type Field } from '../model/model.js';
import { checkEnumRange, compareLabels, declaredOrderOf } from './enum-order.js';
import { mappedPath } from './getters.js';

/** Sets how a model's enums are ordered, and tells `isSatisfiedBy` that and which columns are JSON. */
export function declareColumns(model: EntityModel, enumOrder: Field['enumOrder']): void {
  for (const field of model.fields) if (enumOrder) field.enumOrder = enumOrder;
  const fields = new Map<string, Field | undefined>();
  mappedColumns.set(model.type.prototype, (path) => {
    if (!fields.has(path)) {
      const mapped = mappedPath(model, path);
      fields.set(
        path,
        model.fields.find(({ name, virtual }) => name === mapped && !virtual),
      );
    }
    const field = fields.get(path);
    return field && rulesOf(model, field);
  });
}

function rulesOf(model: EntityModel, field: Field): ColumnRules | undefined {
  if (isJson(field)) return { json: !field.transformed };
  const labels = declaredOrderOf(field);
  if (!labels) return undefined;
  return {
    compare(value, operand) {
      const bound = field.encode(operand) as string;
      checkEnumRange(model, field, '<', bound);
      return compareLabels(labels, field.encode(value) as string, bound);
    },
  };
}
