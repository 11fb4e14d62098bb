import { AmbitError } from '../../base/ambit-error.js';
import type { EntityModel } from '../../model/model.js';
import type { Context } from '../unit/context.js';
import type { Scope } from '../unit/scope.js';
import { showWrites } from './show-writes.js';

/** Takes only the keys from the rows, so the aggregates are whole and pass the identity map and the filters. */
export async function fromSql(
  context: Context,
  scope: Scope,
  model: EntityModel,
  text: string,
  values: readonly unknown[],
): Promise<object[]> {
  if (typeof text !== 'string' || !Array.isArray(values)) {
    const message = '`fromSql` takes a class, a string, and an array of values.';
    throw new AmbitError('INVALID_OPTION', message);
  }
  // A missing tenant must be refused before the statement can have any effect.
  context.filterOf(model);
  const store = context.registry.storeOf(model);
  const { keys = [] } = await context.query(scope, store, text, values, model);
  const { unit } = context;
  const [found] = await Promise.all([
    context.loader.load(scope, model, keys),
    unit === context && unit.tracker.hasWritten && showWrites(unit, scope, model),
  ]);
  return found.filter((aggregate) => aggregate !== undefined);
}
