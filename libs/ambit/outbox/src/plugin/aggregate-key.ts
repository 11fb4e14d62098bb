import { identityOf, type EntityModel, type RowWrite } from '@ambit/core/internal';
import { tableFor } from '@ambit/typeorm/internal';

/** Names a kind of aggregate by its table, which outlasts a renamed or minified class. */
export function kindOf(model: EntityModel): string {
  return tableFor(model.family).metadata.tablePath;
}

/** Whether this inserts a root whose key only the database's answer will tell. */
export function awaitsKey({ kind, model, entity, aggregate, link, after }: RowWrite): boolean {
  return (
    kind === 'insert' && !link && entity === aggregate && identityOf(model, after) === undefined
  );
}
