import { invalidOption } from '@ambit/core/internal';
import type { DataSource, EntityMetadata } from 'typeorm';
import { isSameRelation, nameOf, readAggregates, type Aggregates } from './aggregates.js';
import { inverseOf, relationsOf } from './members.js';
import { baseOf, type RelationMetadata } from './metadata.js';
import type { ModelOptions } from './options.js';
import type { Problems } from './problems.js';
import { unsupported } from './unsupported.js';

const SAY_WHO_OWNS = "Say who owns what with `aggregates`, or pass `conventions: 'typeorm'`.";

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
  private readonly refused = new Set<RelationMetadata>();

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
    if (isOneSided(relation) || !relation.persistenceEnabled || this.refused.has(relation))
      return false;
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

  /** The owner of each family that has one. A relation that does not fit in a tree owns nothing. */
  ownersOf(
    entities: readonly EntityMetadata[],
    problems: Problems,
  ): Map<EntityMetadata, EntityMetadata> {
    const owning = entities.flatMap(relationsOf).filter((relation) => this.owns(relation));
    const refuse = (relation: RelationMetadata, problem: string): void => {
      const { entityMetadata, inverseEntityMetadata } = relation;
      problems.add(unsupported(nameOf(relation), problem), entityMetadata, inverseEntityMetadata);
      this.refused.add(relation);
    };
    for (const relation of owning) {
      const below = new Set([childOf(relation)]);
      for (const family of below)
        for (const next of owning) if (ownerOf(next) === family) below.add(childOf(next));
      const rival = owning.find(
        (other) => childOf(other) === childOf(relation) && !isSameRelation(other, relation),
      );
      if (below.has(ownerOf(relation)))
        refuse(
          relation,
          `makes ${relation.entityMetadata.name} own itself, through \`cascade\`. ${SAY_WHO_OWNS}`,
        );
      else if (rival && !relation.isOwning)
        refuse(
          relation,
          `owns ${childOf(relation).name}, and so does ${nameOf(rival)}, but a child has one owner. ${SAY_WHO_OWNS}`,
        );
    }
    const kept = owning.filter((relation) => !this.refused.has(relation));
    return new Map(kept.map((relation) => [childOf(relation), ownerOf(relation)]));
  }
}

/** Whether neither side has a join column or a join table. */
export function isOneSided(relation: RelationMetadata): boolean {
  return !relation.isOwning && !inverseOf(relation)?.isOwning;
}

function ownerOf(relation: RelationMetadata): EntityMetadata {
  return baseOf(relation.entityMetadata);
}

function childOf(relation: RelationMetadata): EntityMetadata {
  return baseOf(relation.inverseEntityMetadata);
}
