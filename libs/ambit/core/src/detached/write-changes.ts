import { isObject } from '../base/objects.js';
import { topName, type EntityModel, type Property } from '../model/model.js';
import { relationsOf } from '../model/relation.js';
import { setItems } from '../track/snapshot.js';

export type Changes = Map<Property, unknown>;

/** Gives an entity's properties new values. */
export function writeChanges(model: EntityModel, entity: object, changes: Changes): void {
  const embedded = new Set<string>();
  for (const [property, value] of changes) {
    const isList = Array.isArray(value) && Array.isArray(property.read(entity));
    if (property.name.includes('.')) embedded.add(topName(property));
    else if (isList && !('encode' in property)) setItems(property, entity, value, true);
    else property.write(entity, value);
  }
  for (const name of embedded) replaceEmbedded(model, entity, name, changes);
}

// An embedded value may be frozen, or shared with another aggregate, so it is never edited in place.
function replaceEmbedded(model: EntityModel, entity: object, name: string, changes: Changes): void {
  const scratch = model.blank();
  Reflect.set(scratch, name, undefined);
  const columns = model.fields.filter(({ virtual }) => !virtual);
  for (const property of [...columns, ...relationsOf(model)]) {
    if (topName(property) !== name) continue;
    const value = changes.has(property) ? changes.get(property) : property.read(entity);
    if (value !== undefined) property.write(scratch, value);
  }
  // A null makes no embedded value to be written to, so it needs a second pass.
  for (const field of columns) {
    const value = changes.has(field) ? changes.get(field) : field.read(entity);
    if (topName(field) === name && value === null) field.write(scratch, null);
  }
  const [before, after] = [entity, scratch].map((each): unknown => Reflect.get(each, name));
  if (isObject(before) && isObject(after)) {
    const isMapped = (key: string): boolean =>
      columns.some((field) => `${field.name}.`.startsWith(`${name}.${key}.`));
    for (const [key, value] of Object.entries(before))
      if (!isMapped(key) && !(key in after)) Reflect.set(after, key, value);
    if (Object.isFrozen(before)) Object.freeze(after);
  }
  Reflect.set(entity, name, after ?? null);
}
