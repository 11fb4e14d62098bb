import type { EntityMetadata } from 'typeorm';

// TypeORM's entry point does not export these classes.
export type ColumnMetadata = EntityMetadata['columns'][number];
export type RelationMetadata = EntityMetadata['relations'][number];
export type EmbeddedMetadata = EntityMetadata['embeddeds'][number];

/** The base of a single-table inheritance tree, or the entity itself. */
export function baseOf(entity: EntityMetadata): EntityMetadata {
  return entity.tableType === 'entity-child' ? entity.parentEntityMetadata : entity;
}
