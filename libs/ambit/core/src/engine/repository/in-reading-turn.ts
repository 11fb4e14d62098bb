import type { Scope } from '../unit/scope.js';
import type { EntityModel } from '../../model/model.js';
import type { UnitOfWork } from '../unit/unit-context.js';
import { hasPending } from '../../query/pending.js';

/** Runs a query in its turn, once the database has the unit's changes to `models`, or to any. */
export function inReadingTurn<T>(
  scope: Scope,
  models: readonly EntityModel[] | undefined,
  task: () => Promise<T>,
): Promise<T> {
  const { context } = scope;
  if (context.kind !== 'write') return context.reading(scope, task, models);
  const unit = context as UnitOfWork;
  return unit.exclusive(scope, async () => {
    if (!models || hasPending(unit.tracker, models)) await unit.flusher.flush(scope);
    return task();
  });
}
