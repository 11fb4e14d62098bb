import { refill } from '../base/objects.js';
import { at, NONE, type EntityModel, type Owned, type Property, type Row } from '../model/model.js';
import { cellFunctionsOf, type Cell } from './cells.js';
import { holdsMembers } from './inverse-sides.js';

/** An entity, and the children below it, as they were when last read or written. */
export class Snapshot {
  constructor(
    readonly model: EntityModel,
    readonly entity: object,
    readonly row: Row,
    readonly cells: Cell[],
    readonly references: unknown[],
    readonly children: Snapshot[][],
    readonly links: LinksSnapshot[],
  ) {}
}

export interface LinksSnapshot {
  readonly targets: readonly unknown[];
  readonly rows: readonly Row[];
  /** The object did not show them, so whatever it is given replaces them all. */
  readonly isAbsent?: boolean;
}

/** What a relation holds, as a list. Anything but an array or nothing comes back as one item. */
export function itemsOf(value: unknown): readonly unknown[] {
  if (value == null) return NONE;
  return Array.isArray(value) ? value : [value];
}

/** An array is edited in place, since the application may hold it. */
export function setItems(
  relation: Property,
  entity: object,
  items: readonly unknown[],
  many: boolean,
): void {
  const value = relation.read(entity);
  if (sameItems(itemsOf(value), items)) return;
  if (Array.isArray(value) && !Object.isFrozen(value)) refill(value, items);
  else relation.write(entity, many ? [...items] : (items[0] ?? null));
}

/** Whether an entity and everything below it is as the snapshot has it. */
export function isUnchanged(snapshot: Snapshot): boolean {
  const { model, entity, cells } = snapshot;
  const { references, owned, links, inverses } = model;
  if (!cellFunctionsOf(model).matches(entity, cells)) return false;
  for (let i = 0; i < references.length; i++) {
    if (at(references, i).read(entity) !== snapshot.references[i]) return false;
  }
  for (let i = 0; i < owned.length; i++) {
    if (!sameChildren(at(owned, i), entity, at(snapshot.children, i))) return false;
  }
  for (let i = 0; i < links.length; i++) {
    if (!sameLinks(at(links, i).read(entity), at(snapshot.links, i))) return false;
  }
  for (let i = 0; i < inverses.length; i++) {
    const inverse = at(inverses, i);
    if (!holdsMembers(entity, inverse, itemsOf(inverse.read(entity)))) return false;
  }
  return true;
}

export function sameItems(now: readonly unknown[], before: readonly unknown[]): boolean {
  return now.length === before.length && before.every((item, index) => item === now[index]);
}

export function sameLinks(value: unknown, { targets, isAbsent }: LinksSnapshot): boolean {
  return isAbsent ? value === undefined : sameItems(itemsOf(value), targets);
}

function sameChildren(owned: Owned, entity: object, before: readonly Snapshot[]): boolean {
  const now = itemsOf(owned.read(entity));
  return (
    now.length === before.length &&
    before.every((child, index) => child.entity === now[index] && isUnchanged(child))
  );
}

/** Visits a snapshot and all below it, owners first. */
export function eachSnapshot(snapshot: Snapshot, visit: (snapshot: Snapshot) => void): void {
  visit(snapshot);
  for (const list of snapshot.children) for (const child of list) eachSnapshot(child, visit);
}
