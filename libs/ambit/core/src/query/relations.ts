import type { EntityModel, ForeignKey, Inverse, Links, Owned } from '../model/model.js';
import type { Predicate, RelatedTest, Hop } from '../model/predicate.js';
import { invalidQuery } from './invalid-query.js';

export const ALWAYS: Predicate = { kind: 'and', parts: [] };

/** What criteria need to leave their aggregate. */
export interface Crossing {
  filterOf(root: EntityModel): Predicate | undefined;
  /** Takes each class that only the store can judge the selection by. */
  readonly joined: Set<EntityModel>;
  /** Takes each class of which it only asks whether a filter hides a linked row. */
  readonly linked?: Set<EntityModel>;
}

/** A relation of any kind, as a query follows it. */
export interface QueryRelation {
  readonly name: string;
  readonly target: EntityModel;
  readonly many: boolean;
  /** Tests for a visible row on the far side that meets `where`. */
  some(where: Predicate): Hop;
}

/** The relation with which a path begins. */
export function relationAt(
  model: EntityModel,
  path: string,
  crossing: Crossing | undefined,
): QueryRelation | undefined {
  const leads = ({ name }: { name: string }): boolean => `${path}.`.startsWith(`${name}.`);
  const owned = model.owned.find(leads);
  if (owned) {
    const { name, target, many } = owned;
    return { name, target, many, some: (where) => ({ kind: 'child', owned, where }) };
  }
  const peer = (
    name: string,
    target: EntityModel,
    many: boolean,
    join: (where: Predicate) => RelatedTest,
  ): QueryRelation => ({
    name,
    target,
    many,
    some(where) {
      if (!crossing) throw beyondAggregate(model, name);
      crossing.joined.add(target);
      return join({ kind: 'and', parts: [visible(target, crossing), where] });
    },
  });
  const reference = model.references.find(leads);
  if (reference)
    return peer(reference.name, reference.target, false, (where) => forward(reference, where));
  const links = model.links.find(leads);
  if (links) {
    const { name, junction, toOwner, toTarget } = links;
    return peer(name, toTarget.target, true, (where) =>
      backward(junction, toOwner, forward(toTarget, where)),
    );
  }
  const inverse = model.inverses.find(leads);
  return (
    inverse && peer(inverse.name, inverse.target, inverse.many, (where) => back(inverse, where))
  );
}

/** Tests that no filter hides the target of a link, if any could. */
export function shownTarget({ toTarget }: Links, crossing: Crossing): RelatedTest | undefined {
  const filters = visible(toTarget.target, crossing);
  if (filters === ALWAYS) return undefined;
  crossing.linked?.add(toTarget.target);
  return forward(toTarget, filters);
}

function back({ target, writer }: Inverse, where: Predicate): RelatedTest {
  if (!('junction' in writer)) return backward(target, writer, where);
  const { junction, toOwner, toTarget }: Links = writer;
  return backward(junction, toTarget, forward({ ...toOwner, target }, where));
}

function forward({ fields, target, targetFields }: ForeignKey, where: Predicate): RelatedTest {
  return { kind: 'related', fields, target, targetFields, where };
}

/** From the target of a foreign key to the rows of `holder` that hold it. */
function backward(holder: EntityModel, key: ForeignKey, where: Predicate): RelatedTest {
  return forward({ fields: key.targetFields, target: holder, targetFields: key.fields }, where);
}

/** What the filters ask of a row. A child is visible only through its owner. */
export function visible(model: EntityModel, filters: Pick<Crossing, 'filterOf'>): Predicate {
  const { owner, deleteDate } = model;
  if (!owner) return filters.filterOf(model) ?? ALWAYS;
  const above = visible(owner, filters);
  if (above === ALWAYS && deleteDate === undefined) return ALWAYS;
  const toOwner = (ownedBy: Owned): RelatedTest => {
    const { reference } = ownedBy;
    const hop =
      reference.role === 'child'
        ? backward(owner, reference, above)
        : forward({ ...reference, target: owner }, above);
    return { ...hop, ownedBy };
  };
  const ways = owner.owned.filter(({ target }) => target.family === model.family);
  return { kind: 'or', parts: ways.map(toOwner) };
}

function beyondAggregate(model: EntityModel, relation: string): Error {
  return invalidQuery(
    `${model.name}.${relation} leads to another aggregate, so a filter can test only the key ` +
      `that ${model.name} holds. Test its other fields in the criteria of a query.`,
  );
}
