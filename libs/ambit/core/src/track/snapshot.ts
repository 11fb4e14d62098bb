import {
  at,
  type EntityModel,
  type Field,
  type Owned,
  type Row,
  type Stored,
} from '../store/model.js';

/** A mutable value, remembered by its stored form. */
export class Encoded {
  constructor(readonly text: Stored) {}
}

/** What a property held: a primitive as it was, an object as `Encoded`. */
export type Cell = unknown;

/** An entity, and the children below it, as they were when last read or written. */
export interface Snapshot {
  readonly model: EntityModel;
  readonly entity: object;
  readonly row: Row;
  readonly cells: Cell[];
  readonly references: unknown[];
  readonly children: Snapshot[][];
  readonly links: LinksSnapshot[];
}

export interface LinksSnapshot {
  readonly targets: readonly unknown[];
  readonly rows: readonly Row[];
}

export function capture(field: Field, entity: object): Cell {
  const value = field.read(entity);
  return typeof value === 'object' && value !== null ? new Encoded(field.encode(value)) : value;
}

export function sameCell(a: Cell, b: Cell): boolean {
  return a instanceof Encoded ? b instanceof Encoded && a.text === b.text : Object.is(a, b);
}

/** The stored form of a cell. */
export function storedOf(field: Field, cell: Cell): Stored | undefined {
  if (cell === undefined) return undefined;
  return cell instanceof Encoded ? cell.text : field.encode(cell);
}

const NONE: readonly unknown[] = [];

/** What a relation holds, as a list. Anything but an array or nothing comes back as one item. */
export function itemsOf(value: unknown): readonly unknown[] {
  if (value == null) return NONE;
  return Array.isArray(value) ? value : [value];
}

/** Whether an entity and everything below it is as the snapshot has it. */
export function isUnchanged(snapshot: Snapshot): boolean {
  const { model, entity, cells } = snapshot;
  const { fields, references, owned, links, inverses } = model;
  for (let i = 0; i < fields.length; i++) {
    if (!sameCell(cells[i], capture(at(fields, i), entity))) return false;
  }
  for (let i = 0; i < references.length; i++) {
    if (at(references, i).read(entity) !== snapshot.references[i]) return false;
  }
  for (let i = 0; i < owned.length; i++) {
    if (!sameChildren(at(owned, i), entity, at(snapshot.children, i))) return false;
  }
  for (let i = 0; i < links.length; i++) {
    const now = itemsOf(at(links, i).read(entity));
    const { targets } = at(snapshot.links, i);
    if (now.length !== targets.length || now.some((item, n) => item !== targets[n])) return false;
  }
  return inverses.every((inverse) => itemsOf(inverse.read(entity)).length === 0);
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
