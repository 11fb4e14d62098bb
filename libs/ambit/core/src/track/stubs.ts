import { isObject } from '../base/objects.js';
import {
  at,
  propertyNames,
  topName,
  type EntityModel,
  type ForeignKey,
  type Row,
} from '../model/model.js';
import { sideTable } from './side-table.js';

/** Told when a property that a stub lacks is read. It may throw. */
export type UnloadedRead = (model: EntityModel, property: string) => void;

const listeners = new WeakMap<EntityModel, UnloadedRead>();
const stubs = sideTable<true>();
const guards = new WeakMap<ForeignKey, [name: string, PropertyDescriptor][]>();

export function onUnloadedRead(models: readonly EntityModel[], listener: UnloadedRead): void {
  for (const model of models) listeners.set(model, listener);
}

/** Stands in for an aggregate that was not loaded: it has the key alone, and is frozen. */
export function stubOf(key: ForeignKey, row: Readonly<Row>): object | null {
  if (key.fields.some((index) => row[index] == null)) return null;
  const stub = key.target.blank();
  key.targetFields.forEach((targetIndex, position) => {
    const field = at(key.target.fields, targetIndex);
    field.write(stub, field.decode(row[at(key.fields, position)] ?? null));
  });
  // A proxy, or another prototype, would break `structuredClone`, `#private` and strict equality.
  for (const [name, guard] of guardsOf(key)) Reflect.defineProperty(stub, name, guard);
  stubs.set(stub, true);
  return Object.freeze(stub);
}

export function isStub(value: unknown): boolean {
  return isObject(value) && stubs.get(value) === true;
}

/** A getter for each mapped property that a stub lacks. Copies and serializers do not see them. */
function guardsOf(key: ForeignKey): [string, PropertyDescriptor][] {
  let list = guards.get(key);
  if (list) return list;
  const { target, targetFields } = key;
  const names = propertyNames(target);
  for (const index of targetFields) names.delete(topName(at(target.fields, index)));
  list = [...names].map((name) => {
    const get = (): undefined => void listeners.get(target)?.(target, name);
    const set = (): never => {
      throw new TypeError(
        `${target.name}.${name} is read only on a reference. Load the ${target.name} to edit it.`,
      );
    };
    return [name, { get, set, enumerable: false }];
  });
  guards.set(key, list);
  return list;
}
