import { identityOf, type EntityModel, type Field, type RowWrite } from '@ambit/core/internal';
import { tableFor } from '@ambit/typeorm/internal';

/** The stored name of an aggregate's type: its table, which survives a renamed or minified class. */
export function aggregateTypeOf(model: EntityModel): string {
  return tableFor(model.family).metadata.tablePath;
}

/** Whether part of the key is `citext`. */
export function keyIgnoresCase({ key, fields }: EntityModel): boolean {
  return key.some((index) => fields[index]?.type === 'citext');
}

/**
 * The model, with `citext` lowered by JavaScript's rules and not the server's. Stored streams and
 * older history go by the identities that this gives, so those must never change.
 */
export function withPortableCase(model: EntityModel): EntityModel {
  if (!keyIgnoresCase(model)) return model;
  const canonical = { value: (text: string): string => text.toLowerCase() };
  const fields = model.fields.map((field) =>
    field.type === 'citext' ? (Object.create(field, { canonical }) as Field) : field,
  );
  return Object.create(model, { fields: { value: fields } }) as EntityModel;
}

/** Whether this inserts a root whose key the database generates. */
export function awaitsKey({ kind, model, entity, aggregate, link, after }: RowWrite): boolean {
  return (
    kind === 'insert' && !link && entity === aggregate && identityOf(model, after) === undefined
  );
}
