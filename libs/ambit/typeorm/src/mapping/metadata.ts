import type { EntityMetadata } from 'typeorm';

// TypeORM's entry point does not export these classes.
export type ColumnMetadata = EntityMetadata['columns'][number];
export type RelationMetadata = EntityMetadata['relations'][number];
export type EmbeddedMetadata = EntityMetadata['embeddeds'][number];

/** The base of a single-table inheritance tree, or the entity itself. */
export function baseOf(entity: EntityMetadata): EntityMetadata {
  return entity.tableType === 'entity-child' ? entity.parentEntityMetadata : entity;
}

/** Whether a member is this class's own or inherited. A base also lists those of its subclasses. */
export function belongsTo(
  entity: EntityMetadata,
  member: ColumnMetadata | RelationMetadata,
): boolean {
  const { target } = entity;
  const declarer = member.target;
  if (member.embeddedMetadata || typeof declarer !== 'function' || typeof target !== 'function')
    return true;
  return !(declarer.prototype instanceof target);
}
