import { isDeepStrictEqual } from 'node:util';
import { identityOf, identityOfValues } from '../model/identity.js';
import {
  at,
  mapped,
  propertyNames,
  topName,
  type EntityModel,
  type Links,
  type Owned,
  type Row,
} from '../model/model.js';
import { staleEdit } from '../port/conflict.js';
import { capture, sameCell } from './cells.js';
import { byIdentity } from './hydrate.js';
import { hiddenRows, pointerTo } from './pointers.js';
import {
  isUnchanged,
  itemsOf,
  sameItems,
  sameLinks,
  setItems,
  Snapshot,
  type LinksSnapshot,
} from './snapshot.js';
import { isStub, stubOf } from './stubs.js';

/**
 * Brings an aggregate's objects up to date from a fresh copy of it, and keeps their unflushed
 * edits. Gives the new snapshot. In that an edited column still has the value that was first
 * loaded, so the write's check decides whether the edit may stand.
 * @param hearsLoad Whether a class has listeners, which may have set unmapped properties.
 */
export function merge(
  base: Snapshot,
  fresh: Snapshot,
  hearsLoad: (model: EntityModel) => boolean,
): Snapshot {
  const { model, entity } = base;
  const references = base.references.slice();
  const edited = editedFields(base);
  const { row, cells } = mergeFields(base, fresh, edited);
  const children = mapped(model.owned, (owned, index) =>
    mergeChildren(base, owned, at(base.children, index), at(fresh.children, index), hearsLoad),
  );
  model.references.forEach((reference, index) => {
    const { fields, role } = reference;
    const hasMoved = identityOf(model, row, fields) !== identityOf(model, base.row, fields);
    if (role === 'owner' || !hasMoved || fields.some((field) => edited.has(field))) return;
    if (role === 'peer') {
      const loaded = reference.read(fresh.entity);
      if (loaded !== undefined) reference.write(entity, loaded);
      else if (reference.read(entity) !== undefined)
        reference.write(entity, stubOf(reference, row));
    }
    references[index] = reference.read(entity);
  });
  const links = mapped(model.links, (relation, index) =>
    mergeLinks(base, relation, at(base.links, index), at(fresh.links, index)),
  );
  if (hearsLoad(model)) copyUnmapped(model, fresh.entity, entity);
  return new Snapshot(model, entity, row, cells, references, children, links);
}

function editedFields({ model, entity, cells, references }: Snapshot): Set<number> {
  const edited = new Set<number>();
  model.fields.forEach((field, index) => {
    if (!sameCell(cells[index], capture(field, entity))) edited.add(index);
  });
  model.references.forEach((reference, index) => {
    if (reference.read(entity) === references[index]) return;
    for (const field of reference.fields) edited.add(field);
  });
  return edited;
}

function mergeFields(
  base: Snapshot,
  fresh: Snapshot,
  edited: ReadonlySet<number>,
): Pick<Snapshot, 'row' | 'cells'> {
  const { model, entity } = base;
  const keeps = (index: number): boolean => edited.has(index) || fresh.row[index] === undefined;
  const changed = new Set<string>();
  model.fields.forEach((field, index) => {
    if (field.virtual) return;
    const value = field.read(entity);
    const isSame =
      sameCell(base.cells[index], fresh.cells[index]) ||
      isDeepStrictEqual(value, field.read(fresh.entity));
    if (keeps(index) || isSame) field.write(fresh.entity, value);
    else changed.add(topName(field));
  });
  // An embedded value may be shared or frozen, so the copy's takes its place, with the edits in it.
  for (const name of changed) Reflect.set(entity, name, Reflect.get(fresh.entity, name));
  return {
    row: base.row.map((text, index) => (keeps(index) ? text : fresh.row[index])),
    cells: model.fields.map((field, index) =>
      keeps(index) ? base.cells[index] : capture(field, entity),
    ),
  };
}

function mergeChildren(
  owner: Snapshot,
  owned: Owned,
  base: readonly Snapshot[],
  fresh: readonly Snapshot[],
  hearsLoad: (model: EntityModel) => boolean,
): Snapshot[] {
  const held = itemsOf(owned.read(owner.entity));
  const isEdited = !sameItems(
    held,
    base.map(({ entity }) => entity),
  );
  const gone = byIdentity(base);
  const arrived: object[] = [];
  const children = fresh.map((child) => {
    const identity = identityOf(child.model, child.row);
    const known = gone.get(identity);
    if (known?.model !== child.model) return (arrived.push(child.entity), child);
    gone.delete(identity);
    return merge(known, child, hearsLoad);
  });
  const dropped = new Set<unknown>([...gone.values()].map(({ entity }) => entity));
  for (const child of gone.values())
    if (held.includes(child.entity) && !isUnchanged(child)) throw staleEdit(child, []);
  if (!isEdited)
    setItems(
      owned,
      owner.entity,
      children.map(({ entity }) => entity),
      owned.many,
    );
  else if (owned.many)
    setItems(owned, owner.entity, [...held.filter((item) => !dropped.has(item)), ...arrived], true);
  else if (arrived.length > 0) throw staleEdit(owner, [owned]);
  return children;
}

function mergeLinks(
  owner: Snapshot,
  links: Links,
  base: LinksSnapshot,
  fresh: LinksSnapshot,
): LinksSnapshot {
  if (sameLinkRows(links, base.rows, fresh.rows)) return base;
  if (!sameLinks(links.read(owner.entity), base)) throw staleEdit(owner, [links]);
  if (base.isAbsent) return { ...base, rows: fresh.rows };
  const { rows, isAbsent } = fresh;
  const read = isAbsent ? rows.map((row) => stubOf(links.toTarget, row)) : fresh.targets;
  const targets = asShownBefore(links, owner.entity, base, read);
  setItems(links, owner.entity, targets, true);
  return { targets, rows };
}

/** A link that stays must not fall back to a bare key: it keeps its included target, or stays hidden. */
function asShownBefore(
  links: Links,
  entity: object,
  base: LinksSnapshot,
  targets: readonly unknown[],
): unknown[] {
  const { junction, toTarget } = links;
  const keyOf = (target: unknown): string | undefined =>
    identityOfValues(junction, toTarget.fields, pointerTo(toTarget, target).values);
  const before = new Map(base.targets.map((target) => [keyOf(target), [target]]));
  for (const row of hiddenRows(links, entity, base))
    before.set(identityOf(junction, row, toTarget.fields), []);
  return targets.flatMap((target) => (isStub(target) && before.get(keyOf(target))) || [target]);
}

export function sameLinkRows({ junction }: Links, a: readonly Row[], b: readonly Row[]): boolean {
  const stored = new Set(a.map((row) => identityOf(junction, row)));
  return b.length === stored.size && b.every((row) => stored.has(identityOf(junction, row)));
}

function copyUnmapped(model: EntityModel, from: object, to: object): void {
  const names = propertyNames(model);
  const blank = model.blank();
  for (const [name, value] of Object.entries(from)) {
    if (!names.has(name) && !isDeepStrictEqual(value, Reflect.get(blank, name)))
      Reflect.set(to, name, value);
  }
}
