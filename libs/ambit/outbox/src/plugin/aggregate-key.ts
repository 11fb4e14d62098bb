import { identityOf, type EntityModel, type RowWrite } from '@ambit/core/internal';
import { tableFor } from '@ambit/typeorm/internal';

/** The stored name of an aggregate's type: its table, which survives a renamed or minified class. */
export function aggregateTypeOf(model: EntityModel): string {
  return tableFor(model.family).metadata.tablePath;
}

/** Whether this inserts a root whose key the database generates. */
export function awaitsKey({ kind, model, entity, aggregate, link, after }: RowWrite): boolean {
  return (
    kind === 'insert' && !link && entity === aggregate && identityOf(model, after) === undefined
  );
}
