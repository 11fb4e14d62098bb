import { getMetadataArgsStorage, type EntitySchema } from 'typeorm';
import type { RelationMetadata } from './metadata.js';

/** A relation's options as they were written, since the metadata cannot tell a default from a choice. */
export function declarationOf(
  relation: RelationMetadata,
): { cascade?: unknown; orphanedRowAction?: string } | undefined {
  const { target, propertyName } = relation;
  const entities = Object.values(
    relation.entityMetadata.connection.options.entities ?? [],
  ) as Partial<EntitySchema>[];
  return (
    entities.find(({ options }) => options?.target === target)?.options?.relations?.[
      propertyName
    ] ??
    getMetadataArgsStorage().relations.find(
      (args) => args.target === target && args.propertyName === propertyName,
    )?.options
  );
}
