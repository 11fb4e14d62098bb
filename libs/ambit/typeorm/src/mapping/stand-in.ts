import { isPlain } from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import type { EntityMetadata } from 'typeorm';

const standIns = new WeakMap<EntityMetadata, Class>();

/** An entity's class. For a schema with no `target`, it is an empty one that has the schema's name. */
export function classOf(entity: EntityMetadata): Class {
  const { target, name } = entity;
  if (typeof target === 'function') return target as Class;
  let type = standIns.get(entity);
  if (!type)
    standIns.set(entity, (type = Object.defineProperty(class {}, 'name', { value: name })));
  return type;
}

/** Makes an object literal an instance of a stand-in, since an entity is known by its class. */
export function adopt(standIn: Class, entity: object): boolean {
  return isPlain(entity) && Reflect.setPrototypeOf(entity, standIn.prototype as object);
}
