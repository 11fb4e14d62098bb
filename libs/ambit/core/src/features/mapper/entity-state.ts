import { AmbitError } from '../../base/ambit-error.js';
import { isObject } from '../../base/objects.js';
import {
  at,
  topName,
  type EntityModel,
  type Field,
  type ForeignKey,
  type Links,
  type Reference,
} from '../../model/model.js';
import { capture, Encoded, sameCell, type Cell } from '../../track/cells.js';
import { holdersOf } from '../../track/entity-graph.js';
import { assignedPromise } from '../../track/lazy.js';
import { itemsOf } from '../../track/snapshot.js';

/** The mapped state of an entity, or of a plain object of its shape, at one moment. */
export interface EntityState {
  readonly model: EntityModel;
  readonly source: object;
  readonly cells: readonly Cell[];
  /** The keys that each of `peersOf` points at. Here and below, `undefined` is a property not set. */
  readonly peers: readonly (readonly (readonly Cell[])[] | undefined)[];
  readonly children: readonly (readonly EntityState[] | undefined)[];
}

/** The relations to other aggregates that an entity writes. */
export function peersOf({ references, links }: EntityModel): (Reference | Links)[] {
  return [...references.filter(({ role }) => role === 'peer'), ...links];
}

export function foreignKeyOf(relation: Reference | Links): ForeignKey {
  return 'toTarget' in relation ? relation.toTarget : relation;
}

export function stateOf(declared: EntityModel, source: object): EntityState {
  const model = declared.modelOf(source) ?? declared;
  for (const relation of model.lazy) {
    if (!assignedPromise(source, relation)) continue;
    const message = `A mapper cannot wait for the promise in ${model.name}.${relation.name}. Give the value itself.`;
    throw new AmbitError('INVALID_AGGREGATE', message, { aggregate: model.name });
  }
  const each = <T>(value: unknown, map: (item: object) => T): T[] | undefined =>
    value === undefined ? undefined : itemsOf(value).map((item) => map(item as object));
  return {
    model,
    source,
    cells: model.fields.map((field) => (field.virtual ? undefined : capture(field, source))),
    peers: peersOf(model).map((relation) => {
      const { target, targetFields } = foreignKeyOf(relation);
      return each(relation.read(source), (peer) =>
        targetFields.map((index) => capture(at(target.fields, index), peer)),
      );
    }),
    children: model.owned.map(({ read, target }) =>
      each(read(source), (child) => stateOf(target, child)),
    ),
  };
}

export function sameLists<T>(
  a: readonly T[] | undefined,
  b: readonly T[] | undefined,
  same: (a: T, b: T) => boolean,
): boolean {
  if (!a || !b) return a === b;
  return a.length === b.length && a.every((item, index) => same(item, at(b, index)));
}

export function sameKeys(
  a: EntityState['peers'][number],
  b: EntityState['peers'][number],
): boolean {
  return sameLists(a, b, (x, y) => sameLists(x, y, sameCell));
}

export function sameState(a: EntityState, b: EntityState): boolean {
  return (
    sameLists(a.cells, b.cells, sameCell) &&
    sameLists(a.peers, b.peers, sameKeys) &&
    sameLists(a.children, b.children, (x, y) => sameLists(x, y, sameState))
  );
}

/** Whether both have the same child objects in the same places. */
export function sameChildren(a: EntityState, b: EntityState): boolean {
  return (
    a.source === b.source &&
    sameLists(a.children, b.children, (x, y) => sameLists(x, y, sameChildren))
  );
}

/** Whether `now` still has a value of `before` that `after` does not. */
export function lagsBehind(now: EntityState, before: EntityState, after: EntityState): boolean {
  const lags = <T>(pick: (state: EntityState) => T, same: (a: T, b: T) => boolean): boolean =>
    !same(pick(before), pick(after)) && same(pick(before), pick(now));
  return (
    now.cells.some((_, n) => lags(({ cells }) => cells[n], sameCell)) ||
    now.peers.some((_, n) => lags(({ peers }) => peers[n], sameKeys)) ||
    now.children.some((_, n) =>
      lags(
        ({ children }) => children[n],
        (a, b) => sameLists(a, b, sameState),
      ),
    )
  );
}

export function valueOf(field: Field, cell: Cell): unknown {
  return cell instanceof Encoded ? field.decode(cell.text) : cell;
}

/** A copy of an aggregate that shares no mutable value with it, so that a mapper may keep any part. */
export function copyOf({ model, source, cells, children }: EntityState, owner?: object): object {
  const copy = model.blank();
  const mapped = new Set(
    [...model.fields.filter(({ virtual }) => !virtual), ...model.owned].map(topName),
  );
  for (const [name, value] of Object.entries(source))
    if (!mapped.has(name)) Reflect.set(copy, name, value);
  model.fields.forEach((field, index) => {
    if (field.virtual) return;
    // Writing a null makes no embedded value, and the entity has one.
    if (cells[index] === null && holdersOf(source, field.name).length > 0) field.write(copy, '');
    if (cells[index] !== undefined) field.write(copy, valueOf(field, cells[index]));
  });
  for (const relation of peersOf(model)) {
    const value = relation.read(source);
    if (value !== undefined) relation.write(copy, Array.isArray(value) ? value.slice() : value);
  }
  for (const { role, read, write } of model.references)
    if (role === 'owner' && isObject(read(source))) write(copy, owner);
  model.owned.forEach(({ many, write }, index) => {
    const copies = children[index]?.map((child) => copyOf(child, copy));
    if (copies) write(copy, many ? copies : (copies[0] ?? null));
  });
  return copy;
}
