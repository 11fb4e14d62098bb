import { types } from 'node:util';
import type { EntityModel, Property } from '../model/model.js';
import { sideTable } from './side-table.js';
import { itemsOf } from './snapshot.js';
import { isStub } from './stubs.js';

/** What the engine does for the lazy relations of its classes. */
export interface LazyLoader {
  load(model: EntityModel, entity: object, property: Property): Promise<void>;
  /** A promise was assigned, which a commit must wait for. */
  expect(promise: Promise<void>): void;
}

/** What stands behind the promise of one lazy relation on one object. */
interface Slot {
  value: unknown;
  /** An assigned promise that has not given its value. */
  assigned?: Promise<unknown> | undefined;
  loading?: Promise<unknown> | undefined;
}

const slots = sideTable<Map<string, Slot>>();
const loaders = new WeakMap<EntityModel, LazyLoader>();
const ignore = (): void => undefined;

export function onLazyUse(models: readonly EntityModel[], loader: LazyLoader): void {
  for (const model of models) if (model.lazy.length > 0) loaders.set(model, loader);
}

export function isLoaded(value: unknown): boolean {
  return value !== undefined && !itemsOf(value).some(isStub);
}

/** The promise that was assigned to a lazy relation, until it has given its value. */
export function assignedPromise(entity: object, property: Property): Promise<unknown> | undefined {
  property.read(entity);
  return slots.get(entity)?.get(property.name)?.assigned;
}

/**
 * A property that the application sees as a promise, and Ambit as that promise's value. Its first
 * use gives an object an accessor of its own, so the class stays as TypeORM needs it.
 * @param initial What the object was given before that: a value, or a promise.
 */
export function lazyProperty(
  model: EntityModel,
  name: string,
  initial: (entity: object) => unknown,
): Property {
  const slotOf = (entity: object): Slot => {
    let own = slots.get(entity);
    if (!own) slots.set(entity, (own = new Map()));
    let slot = own.get(name);
    if (slot) return slot;
    const given = initial(entity);
    own.set(name, (slot = { value: undefined }));
    Reflect.defineProperty(entity, name, accessor);
    assign(slot, given);
    return slot;
  };

  const assign = (slot: Slot, value: unknown): void => {
    slot.assigned = undefined;
    if (!types.isPromise(value)) return void (slot.value = value);
    slot.assigned = value;
    const take = (result: unknown): void => {
      if (slot.assigned === value) [slot.value, slot.assigned] = [result, undefined];
    };
    const taken = value.then(take, ignore);
    loaders.get(model)?.expect(taken);
  };

  const load = async (entity: object, slot: Slot): Promise<unknown> => {
    try {
      await loaders.get(model)?.load(model, entity, property);
    } finally {
      slot.loading = undefined;
    }
    if (Object.isFrozen(entity) && Array.isArray(slot.value)) Object.freeze(slot.value);
    // What a filter hides is still a stub.
    return slot.assigned ?? (isStub(slot.value) ? null : (slot.value ?? null));
  };

  const accessor: PropertyDescriptor & ThisType<object> = {
    configurable: true,
    enumerable: false,
    get() {
      const slot = slotOf(this);
      const promise = slot.assigned ?? slot.loading;
      if (promise || isLoaded(slot.value)) return promise ?? Promise.resolve(slot.value);
      slot.loading = load(this, slot);
      // A debugger or a matcher reads getters, and does not await them.
      slot.loading.catch(ignore);
      return slot.loading;
    },
    set(value: unknown) {
      if (Object.isFrozen(this)) throw new TypeError(`${model.name}.${name} is read only here.`);
      assign(slotOf(this), value);
    },
  };

  const property: Property = {
    name,
    lazy: true,
    read: (entity) => slotOf(entity).value,
    write: (entity, value) => void (slotOf(entity).value = value),
  };
  return property;
}

/** Makes each lazy relation of an object one that is not loaded, whatever its constructor gave it. */
export function resetLazy(model: EntityModel, entity: object): void {
  for (const property of model.lazy) property.write(entity, undefined);
  for (const slot of slots.get(entity)?.values() ?? []) slot.assigned = undefined;
}

/** Gives a function that takes back the promises that are assigned to an object from now on. */
export function markAssigned(entity: object): () => void {
  const states = [...(slots.get(entity)?.values() ?? [])].map((slot) => ({ slot, ...slot }));
  return () => {
    for (const { slot, assigned } of states)
      if (slot.assigned !== assigned) slot.assigned = undefined;
  };
}
