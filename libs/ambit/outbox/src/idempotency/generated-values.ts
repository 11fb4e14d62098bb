import { types } from 'node:util';
import { isObject, type Field, type RowWrite } from '@ambit/core/internal';

/** Whether one of these writes will put a value, such as a key or a version, into `result`. */
export function changesResult(result: unknown, writes: readonly RowWrite[]): boolean {
  if (!isObject(result)) return false;
  const objects = objectsIn(result);
  return writes.some(
    (write) =>
      !write.link &&
      write.kind !== 'delete' &&
      write.model.fields.some(
        (field, index) =>
          !field.virtual &&
          (objects.has(write.entity) || objects.has(holderOf(field, write.entity))) &&
          isFilledIn(write, field, index),
      ),
  );
}

function isFilledIn(write: RowWrite, field: Field, index: number): boolean {
  const { kind, model, entity, after, changed } = write;
  if (index === model.version || field.generated === 'always') return true;
  if (kind === 'soft-delete' && index === model.deleteDate) return true;
  if (kind === 'insert') {
    const value = field.read(entity);
    if (value === null) return field.generated !== undefined || after[index] !== null;
    return value === undefined || !field.insertable;
  }
  if (!changed.includes(index)) return false;
  // A foreign key's property and its relation are made to agree.
  return after[index] === undefined || model.references.some((key) => key.fields.includes(index));
}

/** The embedded value that holds a field, or else the entity. */
function holderOf({ name }: Field, entity: object): unknown {
  if (!name.includes('.')) return entity;
  const path = name.split('.').slice(0, -1);
  return path.reduce<unknown>(
    (holder, key) => isObject(holder) && Reflect.get(holder, key),
    entity,
  );
}

function objectsIn(root: object): Set<unknown> {
  const objects = new Set<object>([root]);
  for (const object of objects) {
    if (ArrayBuffer.isView(object)) continue;
    const values: unknown[] =
      types.isMap(object) || types.isSet(object)
        ? [...object]
        : Object.values(Object.getOwnPropertyDescriptors(object)).map(({ value }) => value);
    for (const value of values) if (isObject(value)) objects.add(value);
  }
  return objects;
}
