import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';
import { idOf } from '../model/identity.js';
import type { Property } from '../model/model.js';
import type { RootRow } from './store.js';

export const RETRY_ADVICE = 'Run the operation again, or pass `retry` to have that done for you.';

/** The error for a root that is no longer at the version that was read. */
export function staleAggregate({ model, row }: RootRow, cause?: unknown): AmbitError {
  const id = idOf(model, row);
  return new AmbitError(
    'CONFLICT',
    `${model.name} ${show(id)} was changed or removed after this unit read it. ${RETRY_ADVICE}`,
    { aggregate: model.name, id, reason: 'version', cause },
  );
}

/** The error for an edit of what the unit's own SQL, trigger or foreign key has changed since. */
export function staleEdit(
  { model, row }: RootRow,
  edited: readonly Property[],
  cause?: unknown,
): AmbitError {
  const id = idOf(model, row);
  const what =
    edited.length > 0 ? `changed ${edited.map(({ name }) => name).join(' or ')} of` : 'removed';
  return new AmbitError(
    'CONFLICT',
    `This unit's own SQL, or a trigger or a foreign key, ${what} ${model.name} ${show(id)} after it was loaded, ` +
      'so an edit of the object would undo that. Call `uow.refresh` on the aggregate before you edit it.',
    { aggregate: model.name, id, reason: 'own-write', cause },
  );
}
