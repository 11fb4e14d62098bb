import { at, type EntityModel } from '../../model/model.js';
import type { Predicate, Selection } from '../../model/predicate.js';
import { equalTo, type Values } from '../../query/unique-values.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';

/** Up to two of the aggregates that have these values and pass the filters, pending ones included. */
export async function findByValues(
  unit: UnitContext,
  scope: Scope,
  model: EntityModel,
  values: Values,
): Promise<object[]> {
  const key = model.key.map((index) => {
    const text = values.get(index);
    return text == null ? undefined : (at(model.fields, index).canonical(text) ?? text);
  });
  if (values.size === key.length && key.every((part) => part !== undefined))
    return (await unit.loader.load(scope, model, [key])).filter((found) => found !== undefined);
  const parts = [unit.filterOf(model) ?? [], equalTo(values)].flat();
  return unit.loader.select(scope, firstTwo(model, { kind: 'and', parts }));
}

export function firstTwo(model: EntityModel, where: Predicate): Selection {
  const order = model.key.map((field) => ({ field, descending: false }));
  return { model, where, except: [], order, limit: 2, offset: 0, lock: undefined };
}
