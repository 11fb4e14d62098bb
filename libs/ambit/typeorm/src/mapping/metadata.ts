import type { EntityMetadata } from 'typeorm';
import type { ColumnMetadata } from '../values/column-metadata.js';

export type { ColumnMetadata };

// TypeORM's entry point does not export these classes.
export type RelationMetadata = EntityMetadata['relations'][number];
export type EmbeddedMetadata = EntityMetadata['embeddeds'][number];

/** The base of a single-table inheritance tree, or the entity itself. */
export function baseOf(entity: EntityMetadata): EntityMetadata {
  return entity.tableType === 'entity-child' ? entity.parentEntityMetadata : entity;
}
