import type { EntityMetadata } from 'typeorm';
import { inverseOf, relationsOf } from './members.js';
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
  const inverse = inverseOf(relation);
  return !(relation.isOwning && inverse && cascades(inverse));
}

/** The owner of each family that has one. It refuses what does not form trees. */
export function ownersOf(entities: readonly EntityMetadata[]): Map<EntityMetadata, EntityMetadata> {
  const owning = entities.flatMap(relationsOf).filter(ownsTarget);
  const ownerOf = (relation: RelationMetadata): EntityMetadata => baseOf(relation.entityMetadata);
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
      if (ownerOf(next) === childOf(relation)) descend([...path, relation], next);
  };

  for (const relation of owning) {
    descend([], relation);
    if (!relation.isOwning && !inverseOf(relation)?.isOwning) {
      throw unsupported(
        nameOf(relation),
        'has no key to follow. Name its `inverseSide`, which needs a join column.',
      );
    }
    const rival = owning.find(
      (other) =>
        childOf(other) === childOf(relation) &&
        (ownerOf(other) !== ownerOf(relation) || other.propertyPath !== relation.propertyPath),
    );
    if (rival && !relation.isOwning) {
      throw unsupported(
        nameOf(relation),
        `owns ${childOf(relation).name}, and so does ${nameOf(rival)}. A child has one owner: remove \`cascade\` from one of them.`,
      );
    }
  }
  return new Map(owning.map((relation) => [childOf(relation), ownerOf(relation)]));
}
