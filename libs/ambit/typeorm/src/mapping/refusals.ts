import type { EntityMetadata } from 'typeorm';
import { columnsOf, inverseOf, relationsOf } from './members.js';
import type { ColumnMetadata, RelationMetadata } from './metadata.js';
import type { Ownership } from './ownership.js';
import type { Problems } from './problems.js';
import { orphanActionOf } from './removal.js';
import { unsupported } from './unsupported.js';

/** Refuses, by name, each feature of a mapping that Ambit would otherwise have to ignore. */
export function refuseUnsupported(
  entities: readonly EntityMetadata[],
  ownership: Ownership,
  problems: Problems,
): void {
  for (const entity of entities) {
    const { name } = entity;
    const refuse = (subject: string, problem: string): void =>
      problems.add(unsupported(subject, problem), entity);
    for (const { isArray, propertyPath } of entity.allEmbeddeds) {
      if (isArray && !ownership.conventions)
        refuse(`${name}.${propertyPath}`, 'is an embedded array. Use jsonb, or a one-to-many.');
    }
    for (const member of [...columnsOf(entity), ...relationsOf(entity)]) {
      const fault =
        'relationType' in member
          ? problemOfRelation(member, ownership)
          : problemOfColumn(member, ownership);
      if (fault) refuse(`${name}.${member.propertyPath}`, fault);
    }
  }
}

function problemOfColumn(column: ColumnMetadata, { conventions }: Ownership): string | undefined {
  if (column.onUpdate && !column.isUpdateDate && !conventions)
    return 'has `onUpdate`, which PostgreSQL lacks. Use an update date, or a trigger.';
  if (column.isVersion && !column.isUpdate) return 'is a version with `update: false`.';
  return undefined;
}

function problemOfRelation(relation: RelationMetadata, ownership: Ownership): string | undefined {
  if (relation.isLazy && relation.embeddedMetadata)
    return 'is a lazy relation in an embedded value. Remove `lazy`, and `include` it.';
  return ownership.owns(relation) ? problemOfOrphans(relation, ownership) : undefined;
}

function problemOfOrphans(relation: RelationMetadata, ownership: Ownership): string | undefined {
  const action = orphanActionOf(relation);
  const actual = relation.inverseEntityMetadata.deleteDateColumn ? 'soft-delete' : 'delete';
  const canNullify = relation.isOwning || inverseOf(relation)?.joinColumns.some(isOptional);
  const isImpossible =
    action === 'nullify'
      ? !canNullify && !ownership.conventions
      : action === 'soft-delete' && action !== actual;
  return isImpossible
    ? `has \`orphanedRowAction: '${action}'\`, but a child that leaves its owner gets '${actual}'.`
    : undefined;
}

function isOptional({ isNullable, isPrimary }: ColumnMetadata): boolean {
  return isNullable && !isPrimary;
}
