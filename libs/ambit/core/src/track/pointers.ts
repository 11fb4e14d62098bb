import { isObject } from '../base/objects.js';
import { identityOf, identityOfValues } from '../model/identity.js';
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
import { isStub, stubOf } from './stubs.js';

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

export function pointerOf(node: Node, reference: Reference): Pointer {
  const value = reference.read(node.entity);
  const before = node.snapshot ? node.snapshot.references[indexOf(node, reference)] : null;
  if (value === undefined || value === before) return { values: valuesOf(node, reference.fields) };
  return pointerTo(reference, value);
}

export function pointerTo({ target, targetFields }: ForeignKey, given: unknown): Pointer {
  return { values: targetFields.map((index) => keyPart(target, index, given)), given };
}

/** A part of a target's key that has no property of its own is in the reference that it belongs to. */
function keyPart(model: EntityModel, index: number, given: unknown): Row[number] {
  const field = at(model.fields, index);
  const value = isObject(given) ? field.read(given) : given;
  if (value != null) return field.encode(value);
  if (!field.virtual || !isObject(given) || isStub(given)) return undefined;
  const reference = model.references.find(({ fields }) => fields.includes(index));
  const next = reference?.read(given);
  if (!reference || !isObject(next) || next === given) return undefined;
  return keyPart(
    reference.target,
    at(reference.targetFields, reference.fields.indexOf(index)),
    next,
  );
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

/**
 * The stored links that the object does not show, as when a filter or a load listener hides them.
 * A list that was absent hides them all, until the object is given one, which replaces them all.
 */
export function hiddenRows(
  links: Links,
  entity: object,
  stored: LinksSnapshot | undefined,
): readonly Row[] {
  if (!stored || stored.targets.length >= stored.rows.length) return NONE;
  if (stored.isAbsent) return links.read(entity) === undefined ? stored.rows : NONE;
  const { junction, toTarget } = links;
  const shown = new Set(
    stored.targets.map((target) =>
      identityOfValues(junction, toTarget.fields, pointerTo(toTarget, target).values),
    ),
  );
  return stored.rows.filter((row) => !shown.has(identityOf(junction, row, toTarget.fields)));
}

/** A stub for each of `hiddenRows`. */
export function hiddenLinks(node: Node, links: Links): object[] {
  const rows = hiddenRows(links, node.entity, storedLinks(node, links));
  return rows.length === 0 ? NONE : rows.flatMap((row) => stubOf(links.toTarget, row) ?? []);
}

/** A subclass has relations of its own, under the names of its base's. */
export function indexOf({ model }: Node, { name }: Reference): number {
  return model.references.findIndex((other) => other.name === name);
}
