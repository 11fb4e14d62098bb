import { invalidOption } from '@ambit/core/internal';
import type { DataSource, EntityMetadata } from 'typeorm';
import { isSameRelation, nameOf, readAggregates, type Aggregates } from './aggregates.js';
import { inverseOf, relationsOf } from './members.js';
import { baseOf, type RelationMetadata } from './metadata.js';
import type { ModelOptions } from './options.js';
import { unsupported } from './unsupported.js';

export function cascades(relation: RelationMetadata): boolean {
  return (
    relation.isCascadeInsert ||
    relation.isCascadeUpdate ||
    relation.isCascadeRemove ||
    relation.isCascadeSoftRemove
  );
}

/** Which relations lead to children, as the options and the mapping say. */
export class Ownership {
  readonly conventions: ModelOptions['conventions'];
  private readonly aggregates: Aggregates;

  constructor(dataSource: DataSource, { conventions, aggregates }: ModelOptions) {
    if (conventions !== undefined && conventions !== 'typeorm')
      throw invalidOption('conventions', conventions, "'typeorm', or left out");
    this.conventions = conventions;
    this.aggregates = readAggregates(dataSource, aggregates);
  }

  /** Where both sides of a one-to-one cascade, the key is the child's. */
  owns(relation: RelationMetadata): boolean {
    if (!this.followsCascade(relation)) {
      const declared = this.aggregates.children.get(baseOf(relation.inverseEntityMetadata));
      return declared !== undefined && isSameRelation(declared, relation);
    }
    if (!cascades(relation) || relation.isManyToOne || relation.isManyToMany) return false;
    const inverse = inverseOf(relation);
    return !(relation.isOwning && inverse && cascades(inverse));
  }

  /** Whether `cascade` decides if it owns, since no option does. */
  followsCascade({ entityMetadata, inverseEntityMetadata }: RelationMetadata): boolean {
    return (
      !this.conventions && !this.isListed(entityMetadata) && !this.isListed(inverseEntityMetadata)
    );
  }

  /** Whether `aggregates` has it, as a root or as a child. */
  isListed(entity: EntityMetadata): boolean {
    const { roots, children } = this.aggregates;
    return roots.has(baseOf(entity)) || children.has(baseOf(entity));
  }
}

/** The owner of each family that has one. It refuses what does not form trees. */
export function ownersOf(
  entities: readonly EntityMetadata[],
  ownership: Ownership,
): Map<EntityMetadata, EntityMetadata> {
  const owning = entities.flatMap(relationsOf).filter((relation) => ownership.owns(relation));
  const ownerOf = (relation: RelationMetadata): EntityMetadata => baseOf(relation.entityMetadata);
  const childOf = (relation: RelationMetadata): EntityMetadata =>
    baseOf(relation.inverseEntityMetadata);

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
      (other) => childOf(other) === childOf(relation) && !isSameRelation(other, relation),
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
