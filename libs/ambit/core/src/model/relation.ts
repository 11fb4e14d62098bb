import type { EntityModel, Inverse, Links, Owned, Reference } from './model.js';

export type Relation = Owned | Reference | Links | Inverse;

/** How the rows of one table lead to the entities of a relation. */
export interface RelationJoin {
  /** The same for each subclass that inherits the relation. */
  readonly id: string;
  /** An entity, or the junction of its links. */
  readonly holder: EntityModel;
  readonly own: readonly number[];
  readonly target: EntityModel;
  readonly theirs: readonly number[];
  /** A junction in between, whose `near` fields equal `own`, and whose `far` fields `theirs`. */
  readonly through?: {
    readonly junction: EntityModel;
    readonly near: readonly number[];
    readonly far: readonly number[];
  };
}

const joins = new WeakMap<Relation, RelationJoin>();

/** An owned one-to-one is among the references too, so the owned come first. */
export function relationsOf({ owned, references, links, inverses }: EntityModel): Relation[] {
  return [...owned, ...references, ...links, ...inverses];
}

export function targetOf(relation: Relation): EntityModel {
  return 'toTarget' in relation ? relation.toTarget.target : relation.target;
}

/** Gives `undefined` for a relation that stays within its aggregate. */
export function joinOf(model: EntityModel, relation: Relation): RelationJoin | undefined {
  if ('removal' in relation || ('role' in relation && relation.role !== 'peer')) return undefined;
  let join = joins.get(relation);
  if (!join) {
    const sides = sidesOf(model, relation);
    const { holder, own, target, theirs, through } = sides;
    const parts = [holder.family.name, own, target.name, theirs, through?.junction.name];
    joins.set(relation, (join = { id: parts.join('\0'), ...sides }));
  }
  return join;
}

function sidesOf(
  holder: EntityModel,
  relation: Reference | Links | Inverse,
): Omit<RelationJoin, 'id'> {
  if (!('writer' in relation)) {
    const isLinks = 'toTarget' in relation;
    const { fields: own, target, targetFields: theirs } = isLinks ? relation.toTarget : relation;
    return { holder: isLinks ? relation.junction : holder, own, target, theirs };
  }
  const { writer, target } = relation;
  if ('role' in writer) return { holder, own: writer.targetFields, target, theirs: writer.fields };
  const { junction, toTarget, toOwner } = writer;
  const through = { junction, near: toTarget.fields, far: toOwner.fields };
  return { holder, own: toTarget.targetFields, target, theirs: toOwner.targetFields, through };
}
