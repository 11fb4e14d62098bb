import { isObject } from '../base/objects.js';
import { identityOf } from '../model/identity.js';
import {
  at,
  NONE,
  type EntityModel,
  type ForeignKey,
  type Links,
  type Reference,
  type Row,
} from '../model/model.js';
import { capture, sameCell, storedOf } from './cells.js';
import type { Node } from './nodes.js';
import { itemsOf, sameLinks, type LinksSnapshot } from './snapshot.js';
import { stubOf } from './stubs.js';

/** Where a reference or a link leads now, with the unflushed edits. */
export interface Pointer {
  /** The values of the foreign key, in its order. A new target may have none yet. */
  readonly values: Row;
  /** What the application put there, if it did. */
  readonly given?: unknown;
}

/** The stored form of these properties as they are now. */
export function valuesOf({ model, entity, snapshot }: Node, fields: readonly number[]): Row {
  return fields.map((index) => {
    const field = at(model.fields, index);
    if (field.virtual) return snapshot?.row[index];
    const cell = capture(field, entity);
    return snapshot && sameCell(cell, snapshot.cells[index])
      ? snapshot.row[index]
      : storedOf(field, cell);
  });
}

/** As `identityOf`, for values that are in the order of `fields`. */
export function identityOfValues(
  model: EntityModel,
  fields: readonly number[],
  values: Readonly<Row>,
): string | undefined {
  const row: Row = [];
  fields.forEach((field, n) => (row[field] = values[n]));
  return identityOf(model, row, fields);
}

export function pointerOf(node: Node, reference: Reference): Pointer {
  const value = reference.read(node.entity);
  const before = node.snapshot ? node.snapshot.references[indexOf(node, reference)] : null;
  if (value === undefined || value === before) return { values: valuesOf(node, reference.fields) };
  return pointerTo(reference, value);
}

export function pointerTo({ target, targetFields }: ForeignKey, given: unknown): Pointer {
  const values = targetFields.map((index) => {
    const field = at(target.fields, index);
    const value = isObject(given) ? field.read(given) : given;
    return value == null ? undefined : field.encode(value);
  });
  return { values, given };
}

/** All that a reference, or a many-to-many relation, leads to. */
export function pointersOf(node: Node, writer: Reference | Links): Pointer[] {
  if ('role' in writer) return [pointerOf(node, writer)];
  const targets = [...itemsOf(writer.read(node.entity)), ...hiddenLinks(node, writer)];
  return targets.map((target) => pointerTo(writer.toTarget, target));
}

export function isEdited(node: Node, writer: Reference | Links): boolean {
  const { snapshot, entity } = node;
  if ('toTarget' in writer)
    return !sameLinks(
      writer.read(entity),
      storedLinks(node, writer) ?? { targets: NONE, rows: NONE },
    );
  const { values } = pointerOf(node, writer);
  return writer.fields.some((field, n) => values[n] !== snapshot?.row[field]);
}

export function storedLinks({ model, snapshot }: Node, { name }: Links): LinksSnapshot | undefined {
  return snapshot?.links[model.links.findIndex((other) => other.name === name)];
}

/** A stub for each stored link that the object does not show. */
export function hiddenLinks(node: Node, links: Links): object[] {
  const before = storedLinks(node, links);
  if (!before || before.targets.length >= before.rows.length) return NONE;
  if (before.isAbsent && links.read(node.entity) !== undefined) return NONE;
  const { junction, toTarget } = links;
  const shown = new Set(
    before.targets.map((target) =>
      identityOfValues(junction, toTarget.fields, pointerTo(toTarget, target).values),
    ),
  );
  return before.rows
    .filter((row) => !shown.has(identityOf(junction, row, toTarget.fields)))
    .flatMap((row) => stubOf(toTarget, row) ?? []);
}

/** A subclass has relations of its own, under the names of its base's. */
export function indexOf({ model }: Node, { name }: Reference): number {
  return model.references.findIndex((other) => other.name === name);
}
