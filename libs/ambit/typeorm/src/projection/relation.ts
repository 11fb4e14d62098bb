import {
  fieldAt,
  invalidQuery,
  unknownField,
  type EntityModel,
  type Owned,
  type Links,
  type Reference,
} from '@ambit/core/internal';
import type { Class } from 'ambit-uow';
import { inverseOf, relationsOf } from '../mapping/members.js';
import { metadataFor } from '../mapping/read-mapping.js';
import { Place } from '../specification/place.js';
import type { Compilation } from './compilation.js';

/** A join that the mapping does not have. */
export interface Join {
  readonly name: string;
  readonly type: Class;
  readonly kind: 'inner' | 'left' | 'many';
  /** Our path for each of theirs. */
  readonly on: Readonly<Record<string, string | undefined>>;
}

/** A way from one row to others. */
export interface Relation {
  readonly target: EntityModel;
  readonly many: boolean;
  /** The target is a child, so the filters of its root have been applied already. */
  readonly owned: boolean;
  on(far: Place): string[];
}

export function relationNames({ owned, references, links, inverses }: EntityModel): string[] {
  return [...owned, ...references, ...links, ...inverses].map(({ name }) => name);
}

/** The relation of the mapping that has one of those names. */
export function mappedRelation(near: Place, name: string, compilation: Compilation): Relation {
  const { model } = near;
  const named = <T extends { name: string }>(list: readonly T[], wanted = name): T | undefined =>
    list.find((relation) => relation.name === wanted);
  const linked = (links: Links, owner: Place, target: Place): string[] => {
    const link = new Place(links.junction, compilation.alias());
    return [
      link.exists([
        ...link.pointsAt(links.toOwner, owner),
        ...link.pointsAt(links.toTarget, target),
      ]),
    ];
  };

  const owned: Owned | undefined = named(model.owned);
  if (owned) return { ...owned, owned: true, on: (far) => near.owns(owned, far) };
  const reference = named(model.references);
  if (reference) return peer(reference.target, false, (far) => near.pointsAt(reference, far));
  const links = named(model.links);
  if (links) return peer(links.toTarget.target, true, (far) => linked(links, near, far));

  const inverse = relationsOf(metadataFor(model)).find(({ propertyPath }) => propertyPath === name);
  const target = compilation.host.modelOf(inverse?.inverseEntityMetadata.target as Class);
  const writer = inverse && inverseOf(inverse)?.propertyPath;
  const theirLinks = named(target.links, writer);
  if (theirLinks) return peer(target, true, (far) => linked(theirLinks, far, near));
  const theirs = named(target.references, writer) as Reference;
  return peer(target, !inverse?.isOneToOne, (far) => far.pointsAt(theirs, near));
}

/** @param columnAt Gives the column at one of our paths. */
export function declaredRelation(
  { name, type, kind, on }: Join,
  columnAt: (path: string) => string,
  compilation: Compilation,
): Relation & { readonly unique: boolean } {
  const target = compilation.host.modelOf(type);
  const pairs = Object.entries(on ?? {}).map(([theirs, ours]) => {
    const field = fieldAt(target, theirs);
    if (field === undefined) throw unknownField(target, theirs);
    return { field, ours: columnAt(String(ours)) };
  });
  if (pairs.length === 0) {
    throw invalidQuery(
      `The join ${name} needs the fields to join on, such as { id: 'customerId' }.`,
    );
  }
  return {
    ...peer(target, kind === 'many', (far) =>
      pairs.map(({ field, ours }) => `${far.column(field)} = ${ours}`),
    ),
    unique: target.key.every((key) => pairs.some(({ field }) => field === key)),
  };
}

function peer(target: EntityModel, many: boolean, on: Relation['on']): Relation {
  return { target, many, owned: false, on };
}
