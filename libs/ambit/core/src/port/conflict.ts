import { AmbitError } from '../base/ambit-error.js';
import { show } from '../base/show.js';
import { idOf } from '../model/identity.js';
import type { RootRow } from './store.js';

/** The error for a root that is no longer at the version that was read. */
export function staleAggregate({ model, row }: RootRow, cause?: unknown): AmbitError {
  const id = idOf(model, row);
  return new AmbitError(
    'CONFLICT',
    `${model.name} ${show(id)} was changed or removed after this unit read it. ` +
      'Run the operation again, or pass `retry` to have that done for you.',
    { aggregate: model.name, id, reason: 'version', cause },
  );
}
