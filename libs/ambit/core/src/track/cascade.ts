import { AmbitError } from '../base/ambit-error.js';
import { isObject, isPlain } from '../base/objects.js';
import { identityOfEntity, label } from '../model/identity.js';
import { NONE, type EntityModel, type Inverse, type Peer, type Property } from '../model/model.js';
import { eachEntity } from './entity-graph.js';
import { membersOf } from './inverse-sides.js';
import { itemsOf } from './snapshot.js';
import { isNew, isPending, trackedObjects, type Tracked } from './tracked.js';
import type { Tracker } from './tracker.js';

export type PeerRelation = Property & Peer;

/** An object that a relation holds. */
export interface Held {
  readonly relation: PeerRelation;
  readonly holder: object;
  /** Of the object. */
  readonly model: EntityModel;
  readonly entity: object;
}

/** Visits each object that an entity holds through a relation to other aggregates. */
export function eachPeer(model: EntityModel, holder: object, visit: (held: Held) => void): void {
  const follow = (relation: PeerRelation, target: EntityModel): void => {
    for (const entity of itemsOf(relation.read(holder))) {
      if (!isObject(entity)) continue;
      const own = model.conventions && isPlain(entity) ? target : target.modelOf(entity);
      if (own) visit({ relation, holder, model: own, entity });
    }
  };
  for (const reference of model.references)
    if (reference.role === 'peer') follow(reference, reference.target);
  for (const links of model.links) follow(links, links.toTarget.target);
  for (const inverse of model.inverses) follow(inverse, inverse.target);
}

/**
 * Adds the new aggregates that tracked ones hold, through relations that cascade. Gives the
 * untracked objects that have a key, where only the store can tell whether they are new.
 */
export function addCascaded(tracker: Tracker): readonly Held[] {
  if (tracker.settings.cascadeTargets.size === 0) return NONE;
  const queue = tracker.all().filter(({ removed }) => !removed);
  const keyed: Held[] = [];
  const follow = (held: Held): void => {
    const { relation, holder, model, entity } = held;
    const { cascade } = relation;
    const inverse = isInverse(relation) && relation.persisted ? relation : undefined;
    if (model.owner || !(cascade.insert || cascade.update || inverse)) return;
    if (!tracker.entryOf(entity)) {
      if (model.conventions && identityOfEntity(model, entity) !== undefined) {
        if (cascade.update && wasEditedElsewhere(entity, tracker)) tracker.attach(model, entity);
        else if (needsLookup(held, tracker)) return void keyed.push(held);
        else return;
      } else if (cascade.insert && !Object.isFrozen(entity) && isNew(entity))
        addHeld(held, tracker);
      else return;
      queue.push(tracker.require(model, entity));
    }
    if (inverse && !tracker.require(model, entity).snapshot)
      pointBack(inverse, holder, entity, tracker);
  };
  for (const aggregate of queue) {
    eachEntity(aggregate.model, aggregate.entity, (model, entity) => {
      if (model.conventions) adoptChildren(model, entity);
      refuseOneSided(model, entity);
      eachPeer(model, entity, follow);
    });
  }
  return keyed;
}

export function addHeld({ model, entity }: Held, tracker: Tracker): void {
  if (model.refusal) throw model.refusal;
  adopt(model, entity);
  tracker.add(model, entity);
}

/** The entry of an object, or of the aggregate that has its key. */
export function trackedFor({ model, entity }: Held, tracker: Tracker): Tracked | undefined {
  const identity = identityOfEntity(model, entity);
  return (
    tracker.entryOf(entity) ?? (identity === undefined ? undefined : tracker.find(model, identity))
  );
}

export function isInverse(relation: PeerRelation): relation is Inverse {
  return 'writer' in relation;
}

/** The families that a relation can add to a unit or edit, with no call of `add`. */
export function cascadeTargets(models: readonly EntityModel[]): Set<EntityModel> {
  const targets = new Set<EntityModel>();
  for (const { family, conventions, references, links, inverses, oneSided } of models) {
    for (const { cascade, target } of [...references, ...inverses])
      if (cascade.insert) targets.add(target.family);
    for (const { cascade, toTarget } of links)
      if (cascade.insert) targets.add(toTarget.target.family);
    if (conventions || oneSided.length > 0) targets.add(family);
  }
  return targets;
}

/** Whether an earlier unit loaded it, and it has edits that nothing has written. */
function wasEditedElsewhere(entity: object, tracker: Tracker): boolean {
  const former: Tracked | undefined = trackedObjects.get(entity);
  if (!former?.snapshot || former.tracker === tracker || Object.isFrozen(entity)) return false;
  return !former.removed && isPending(former);
}

function needsLookup({ relation, holder, entity }: Held, tracker: Tracker): boolean {
  // This unit has removed it, or detached it.
  if (trackedObjects.get(entity)?.tracker === tracker) return false;
  // An earlier unit may have included it, and then its own key says so.
  if (isInverse(relation)) return !membersOf(holder, relation)?.has(entity);
  return isNew(entity) && !Object.isFrozen(entity);
}

/** Has a new entity on an inverse side point at its holder, unless it points elsewhere. */
function pointBack({ writer }: Inverse, holder: object, entity: object, tracker: Tracker): void {
  const value = writer.read(entity);
  if (!('junction' in writer)) {
    if (value == null) tracker.writeBack(writer, entity, holder);
  } else if (!itemsOf(value).includes(holder))
    tracker.writeBack(writer, entity, [...itemsOf(value), holder]);
}

function adoptChildren(model: EntityModel, entity: object): void {
  for (const owned of model.owned)
    for (const child of itemsOf(owned.read(entity)))
      if (isObject(child)) adopt(owned.target, child);
}

/** An object literal becomes an instance, since a repository may hand it out. */
function adopt({ type }: EntityModel, entity: object): void {
  if (isPlain(entity) && !Array.isArray(entity)) Reflect.setPrototypeOf(entity, type.prototype);
}

function refuseOneSided(model: EntityModel, entity: object): void {
  for (const relation of model.oneSided) {
    if (itemsOf(relation.read(entity)).length === 0) continue;
    throw new AmbitError(
      'INVALID_AGGREGATE',
      `On ${label(model, entity)}, ${relation.name} holds something, but no side of that relation ` +
        'has a join column or a join table to write it to. Give one side its `joinColumn` or `joinTable`.',
      { aggregate: model.name },
    );
  }
}
