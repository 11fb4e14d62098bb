import type { EntityMetadata } from 'typeorm';
import { baseOf, type RelationMetadata } from './metadata.js';
import { unsupported } from './unsupported.js';

export function cascades(relation: RelationMetadata): boolean {
  return (
    relation.isCascadeInsert ||
    relation.isCascadeUpdate ||
    relation.isCascadeRemove ||
    relation.isCascadeSoftRemove
  );
}

/** Whether a relation leads to children. Where both sides of a one-to-one cascade, the key is the child's. */
export function ownsTarget(relation: RelationMetadata): boolean {
  if (!cascades(relation) || relation.isManyToOne || relation.isManyToMany) return false;
  return !(relation.isOwning && relation.inverseRelation && cascades(relation.inverseRelation));
}

/** The owner of each family that has one. It refuses what does not form trees. */
export function ownersOf(entities: readonly EntityMetadata[]): Map<EntityMetadata, EntityMetadata> {
  const owning = entities
    .filter((entity) => baseOf(entity) === entity)
    .flatMap(({ relations }) => relations.filter(ownsTarget));
  const childOf = (relation: RelationMetadata): EntityMetadata =>
    baseOf(relation.inverseEntityMetadata);
  const nameOf = (relation: RelationMetadata): string =>
    `${relation.entityMetadata.name}.${relation.propertyPath}`;

  const descend = (path: readonly RelationMetadata[], relation: RelationMetadata): void => {
    if (path.includes(relation)) {
      throw unsupported(
        nameOf(relation),
        `makes ${relation.entityMetadata.name} own itself, through \`cascade\`. Remove \`cascade\`, and make each one an aggregate.`,
      );
    }
    for (const next of owning)
      if (next.entityMetadata === childOf(relation)) descend([...path, relation], next);
  };

  for (const relation of owning) {
    descend([], relation);
    if (!relation.isOwning && !relation.inverseRelation?.isOwning) {
      throw unsupported(
        nameOf(relation),
        'has no key to follow. Name its `inverseSide`, which needs a join column.',
      );
    }
    const rival = owning.find(
      (other) => other !== relation && childOf(other) === childOf(relation),
    );
    if (rival && !relation.isOwning) {
      throw unsupported(
        nameOf(relation),
        `owns ${childOf(relation).name}, and so does ${nameOf(rival)}. A child has one owner: remove \`cascade\` from one of them.`,
      );
    }
  }
  return new Map(owning.map((relation) => [childOf(relation), relation.entityMetadata]));
}
