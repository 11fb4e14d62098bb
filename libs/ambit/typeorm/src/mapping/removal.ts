import { at, type Fate, type Owned, type Removal } from '@ambit/core/internal';
import { declarationOf } from './declaration.js';
import { inverseOf } from './members.js';
import type { RelationMetadata } from './metadata.js';

/** An owning relation. The catalog may tell more of its key than the mapping does. */
export interface MappedOwned extends Owned {
  readonly metadata: RelationMetadata;
  /** The option `aggregates` names it, which owns as `cascade: true` does. */
  readonly isListed: boolean;
  removal: Removal;
}

/** What the database says of a child's key to its owner. */
export interface StoredKey {
  readonly notNull: readonly number[];
  readonly onDelete: string | undefined;
}

/** The `orphanedRowAction` that either side declares. */
export function orphanActionOf(relation: RelationMetadata): string | undefined {
  const inverse = inverseOf(relation);
  return (
    declarationOf(relation)?.orphanedRowAction ??
    (inverse && declarationOf(inverse)?.orphanedRowAction)
  );
}

/** What TypeORM does to an entity that is taken out of an inverse side. */
export function orphanFateOf(relation: RelationMetadata): Fate {
  const keySide = inverseOf(relation);
  if (!relation.isOneToMany || !keySide) return 'nullify';
  const action = keySide.orphanedRowAction ?? 'nullify';
  if (action === 'disable') return 'keep';
  if (action !== 'nullify') return action;
  return keySide.joinColumns.every(({ isNullable }) => isNullable) ? 'nullify' : 'delete';
}

/** A child is kept if it can be without its owner, unless the mapping or the foreign key removes it. */
export function removalOf(
  { metadata, isListed, target, reference }: Omit<MappedOwned, 'removal'>,
  stored?: StoredKey,
): Removal {
  const holdsKey = reference.role === 'owner';
  const keySide = holdsKey ? inverseOf(metadata) : undefined;
  const nullified = reference.fields.filter(
    (field) =>
      keySide?.isNullable &&
      at(target.fields, field).nullable &&
      !target.key.includes(field) &&
      !stored?.notNull.includes(field),
  );
  const actions = [keySide?.onDelete, stored?.onDelete];
  const orphans = orphanActionOf(metadata);
  const removesOrphans = orphans === 'delete' || orphans === 'soft-delete';
  const isDependent = holdsKey && nullified.length === 0;
  const isRemoved = isDependent || isListed || metadata.isCascadeRemove;
  const isSoft = target.deleteDate !== undefined;
  const released: Fate = holdsKey ? 'nullify' : 'keep';

  const goesWhenUnlinked =
    orphans === 'nullify'
      ? isDependent
      : isRemoved || removesOrphans || (isSoft && metadata.isCascadeSoftRemove);
  const removed = isSoft && orphans !== 'delete' ? 'soft-delete' : 'delete';
  const goesWithOwner =
    isRemoved || actions.includes('CASCADE') || (removesOrphans && !actions.includes('SET NULL'));
  const whenOwnerGoes = stored?.onDelete === 'SET DEFAULT' ? 'keep' : released;
  return {
    onUnlink: orphans === 'disable' ? 'keep' : goesWhenUnlinked ? removed : released,
    onDelete: goesWithOwner ? 'delete' : whenOwnerGoes,
    onSoftDelete: goesWithOwner || metadata.isCascadeSoftRemove ? 'soft-delete' : 'keep',
    nullified,
  };
}
