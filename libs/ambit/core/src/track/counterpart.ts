import { processWide } from '../base/process-wide.js';

/** An object that user code edits in the place of a tracked aggregate. */
export interface Counterpart {
  readonly entity: object;
  readonly object: object;
  /** Carries the changes of each to the other. Call it before the entity is judged by its state. */
  sync(): void;
  /** Carries the entity's changes to the object. It never throws: the next `sync` does. */
  pull(): void;
  /** Gives a function that puts the object back as it is now. */
  mark(): () => void;
  freeze(): void;
}

/** Each is found by its entity, and by its object. */
export const counterparts = processWide('counterparts', () => new WeakMap<object, Counterpart>());

/** The entity behind an object that user code holds, which is usually that object. */
export function entityBehind(object: object): object {
  return counterparts.get(object)?.entity ?? object;
}

/** The object that user code holds for an entity. */
export function objectFor(entity: object): object {
  return counterparts.get(entity)?.object ?? entity;
}
