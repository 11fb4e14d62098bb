import type { Inverse } from '../model/model.js';
import { sideTable } from './side-table.js';

/** The entities of a loaded inverse side whose own keys account for it, each with its root. */
export type Members = ReadonlyMap<object, object>;

/** By the name of the inverse side. It is replaced, never edited, so that a memento can keep it. */
export const loadedSides = sideTable<ReadonlyMap<string, Members> | undefined>();

/** Gives `undefined` for a side that was not loaded. */
export function membersOf(entity: object, { name }: Inverse): Members | undefined {
  return loadedSides.get(entity)?.get(name);
}

export function setMembers(entity: object, { name }: Inverse, members: Members): void {
  loadedSides.set(entity, new Map(loadedSides.get(entity)).set(name, members));
}

/** Whether a side holds just its members, or nothing if it was not loaded. */
export function holdsMembers(entity: object, inverse: Inverse, items: readonly unknown[]): boolean {
  const members = membersOf(entity, inverse);
  if (items.length !== (members?.size ?? 0)) return false;
  let index = 0;
  for (const member of members?.keys() ?? []) if (member !== items[index++]) return false;
  return true;
}
