import { AmbitError } from '../base/ambit-error.js';
import { isObject } from '../base/objects.js';
import { show } from '../base/show.js';
import { identityOfValues, label } from '../model/identity.js';
import { at, NONE, type Inverse, type Links, type Reference } from '../model/model.js';
import { isSoftDeleted } from './cascade-removal.js';
import { holdsMembers, loadedSides, membersOf, setMembers } from './inverse-sides.js';
import { Nodes, type Node } from './nodes.js';
import { keepAdopted, removeOrphan, removesOrphans } from './orphans.js';
import {
  hiddenLinks,
  isEdited,
  pointerOf,
  pointersOf,
  pointerTo,
  storedLinks,
  valuesOf,
  type Pointer,
} from './pointers.js';
import { itemsOf, setItems } from './snapshot.js';
import { isNew, notTracked, trackedObjects } from './tracked.js';
import type { Tracker } from './tracker.js';

/** A loaded inverse side that no longer holds just its members. */
interface Edit {
  readonly holder: Node;
  readonly inverse: Inverse;
  readonly items: ReadonlySet<unknown>;
}

/** Turns the edits of loaded inverse sides into edits of the other side, which has the key. */
export function applyInverseEdits(tracker: Tracker): void {
  if (tracker.inverseHolders.size === 0) return;
  const nodes = new Nodes(tracker);
  const edits = [...tracker.inverseHolders].flatMap((model) =>
    nodes.all(model).flatMap((holder) => editsOf(holder, tracker)),
  );
  for (const { holder } of edits) tracker.noteEditedSide(holder.entity);
  // An entity that moves leaves one side before it joins another.
  for (const edit of edits) dropMissing(edit, nodes, tracker);
  const settled = edits.map((edit) => addNew(edit, nodes, tracker));
  keepAdopted(tracker, nodes);
  edits.forEach(({ holder, inverse }, n) => setMembers(holder.entity, inverse, at(settled, n)));
}

/** TypeORM deletes the links to an entity along with it, from either side. */
export function losesLinks({ entity }: Node, inverse: Inverse, tracker: Tracker): boolean {
  if (!inverse.target.conventions || !inverse.persisted || !('toTarget' in inverse.writer))
    return false;
  const tracked = tracker.entryOf(entity);
  return tracked !== undefined && tracked.removed && !isSoftDeleted(tracked);
}

function editsOf(holder: Node, tracker: Tracker): Edit[] {
  const { model, entity } = holder;
  if (!loadedSides.get(entity)) return [];
  return model.inverses.flatMap((inverse) => {
    const value = inverse.read(entity);
    if (value === undefined || !inverse.persisted || !membersOf(entity, inverse)) return [];
    const items = losesLinks(holder, inverse, tracker) ? NONE : itemsOf(value);
    return holdsMembers(entity, inverse, items) ? [] : { holder, inverse, items: new Set(items) };
  });
}

function dropMissing(edit: Edit, nodes: Nodes, tracker: Tracker): void {
  const { holder, inverse, items } = edit;
  const { writer, target } = inverse;
  for (const [entity, root] of membersOf(holder.entity, inverse) ?? []) {
    if (items.has(entity)) continue;
    const member = nodes.find(target, entity);
    if (!member) {
      const isStored = trackedObjects.get(root)?.snapshot !== undefined;
      if (isStored && !nodes.isKnown(root)) throw notTracked(target, entity);
    } else if (member.root.removed) continue;
    else if ('toTarget' in writer) unlink(edit, member, writer);
    else {
      const pointer = pointerOf(member, writer);
      const isHere = leadsTo(edit, pointer) || isSpelledOtherwise(member, writer);
      const isNowhere = pointer.given == null && pointer.values.every((value) => value == null);
      if (removesOrphans(inverse) && (isHere || isNowhere)) removeOrphan(member, inverse, tracker);
      else if (isHere && inverse.onUnlink === 'nullify') writer.write(entity, null);
    }
  }
}

function unlink(edit: Edit, member: Node, links: Links): void {
  const isOther = (item: unknown): boolean => !leadsTo(edit, pointerTo(links.toTarget, item));
  const hidden = hiddenLinks(member, links);
  // A link that the object does not show would stay, so the snapshot must show it first.
  if (!hidden.every(isOther)) reveal(member, links, hidden);
  setItems(links, member.entity, itemsOf(links.read(member.entity)).filter(isOther), true);
}

/** Gives the side's members from now on. A new object is one only once the unit tracks it. */
function addNew(edit: Edit, nodes: Nodes, tracker: Tracker): Map<object, object> {
  const { holder, inverse, items } = edit;
  const { writer, target } = inverse;
  const before = membersOf(holder.entity, inverse);
  const members = new Map<object, object>();
  for (const entity of items as Set<object>) {
    const root = before?.get(entity);
    if (root) {
      members.set(entity, root);
      continue;
    }
    const tracked = isObject(entity) ? nodes.find(target, entity) : undefined;
    // The flush looks such an object up by its key, or adds it.
    if (!tracked && target.conventions && trackedObjects.get(entity)?.tracker !== tracker) continue;
    if (tracker.entryOf(entity)?.orphaned?.reference === writer) tracker.add(target, entity);
    const model = isObject(entity) ? target.modelOf(entity) : undefined;
    if (!model) throw refused(edit, `${show(entity)}, which is not a ${target.name}. Load one.`);
    if (!tracked && (Object.isFrozen(entity) || !isNew(entity))) throw notTracked(model, entity);
    if (tracked) members.set(entity, tracked.root.entity);
    const member = tracked ?? nodes.ofRoot({ model, entity, snapshot: undefined });
    if (pointersOf(member, writer).some((pointer) => leadsTo(edit, pointer))) continue;
    if ('role' in writer) repoint(edit, member, writer);
    else {
      if (writer.read(entity) === undefined) reveal(member, writer, hiddenLinks(member, writer));
      setItems(writer, entity, [...itemsOf(writer.read(entity)), holder.entity], true);
    }
  }
  return members;
}

function repoint(edit: Edit, member: Node, reference: Reference): void {
  const { model, entity } = member;
  const { given } = pointerOf(member, reference);
  // The pointer may be the work of an earlier edit of another side, which this one overrides.
  const isInPlace = isObject(given) && membersOf(given, edit.inverse)?.has(entity);
  if (given != null && !isInPlace && (!member.snapshot || isEdited(member, reference))) {
    const problem = `${label(model, entity)}, whose ${reference.name} was set to another`;
    throw refused(edit, `${problem} ${reference.target.name}. Give it to one of them.`);
  }
  reference.write(entity, edit.holder.entity);
}

function reveal(member: Node, links: Links, hidden: readonly object[]): void {
  const { model, entity, snapshot } = member;
  const before = storedLinks(member, links);
  if (!snapshot || !before) return;
  const index = model.links.findIndex(({ name }) => name === links.name);
  snapshot.links[index] = { targets: [...before.targets, ...hidden], rows: before.rows };
  setItems(links, entity, [...itemsOf(links.read(entity)), ...hidden], true);
}

function leadsTo({ holder, inverse: { writer } }: Edit, { given, values }: Pointer): boolean {
  if (given === holder.entity) return true;
  const { targetFields } = 'role' in writer ? writer : writer.toTarget;
  const identity = identityOfValues(holder.model, targetFields, valuesOf(holder, targetFields));
  return (
    identity !== undefined && identity === identityOfValues(holder.model, targetFields, values)
  );
}

/** Whether only the server could tell where its stored key leads. */
function isSpelledOtherwise(member: Node, reference: Reference): boolean {
  const { target, targetFields } = reference;
  return (
    targetFields.some((field) => at(target.fields, field).nondeterministic) &&
    !isEdited(member, reference)
  );
}

function refused({ holder: { model }, inverse }: Edit, problem: string): AmbitError {
  return new AmbitError('INVALID_AGGREGATE', `${model.name}.${inverse.name} holds ${problem}`, {
    aggregate: model.name,
  });
}
