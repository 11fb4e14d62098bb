import type { DataSource, EntityMetadata } from 'typeorm';
import { mappedType } from '../values/type-names.js';
import { declarationOf } from './declaration.js';
import { columnsOf, inverseOf, relationsOf } from './members.js';
import type { ColumnMetadata, RelationMetadata } from './metadata.js';
import { cascades, type Ownership } from './ownership.js';
import { orphanActionOf } from './removal.js';
import { unsupported } from './unsupported.js';

const FOREIGN_HOOKS = /^(before|after)(Query|Transaction(Start|Commit|Rollback))$/;

/** Refuses, by name, each feature of a mapping that Ambit would otherwise have to ignore. */
export function refuseUnsupported(
  dataSource: DataSource,
  entities: readonly EntityMetadata[],
  ownership: Ownership,
): void {
  for (const entity of entities) {
    const { name } = entity;
    const problem = problemOfEntity(entity);
    if (problem) throw unsupported(name, problem);
    for (const { propertyName } of entity.relationIds) {
      throw unsupported(
        `${name}.${propertyName}`,
        'is a RelationId. Map the foreign key as a column instead.',
      );
    }
    for (const { isArray, propertyPath } of entity.allEmbeddeds) {
      if (isArray)
        throw unsupported(
          `${name}.${propertyPath}`,
          'is an embedded array. Use jsonb, or a one-to-many.',
        );
    }
    for (const member of [...columnsOf(entity), ...relationsOf(entity)]) {
      const fault =
        'relationType' in member ? problemOfRelation(member, ownership) : problemOfColumn(member);
      if (fault) throw unsupported(`${name}.${member.propertyPath}`, fault);
    }
  }
  dataSource.subscribers.forEach(refuseForeignHooks);
}

function problemOfEntity(entity: EntityMetadata): string | undefined {
  if (typeof entity.target !== 'function')
    return 'has no `target`. Give its EntitySchema the class that it maps.';
  if (entity.tableType === 'view')
    return 'is a view entity, which cannot be an aggregate. Read it with `uow.sql`.';
  if (entity.treeType)
    return `is a tree entity (${entity.treeType}). Map the parent as a many-to-one instead.`;
  return undefined;
}

function problemOfColumn(column: ColumnMetadata): string | undefined {
  const type = mappedType(column);
  if (column.isVirtualProperty)
    return 'is a virtual column. Use a generated column, or a projection.';
  if (/^_?geo(metry|graphy)$/.test(type)) return `has the spatial type ${type}. Map it as text.`;
  if (column.onUpdate && !column.isUpdateDate)
    return 'has `onUpdate`, which PostgreSQL lacks. Use an update date, or a trigger.';
  const essential =
    column.isPrimary || column.isVersion || column.isDeleteDate || column.relationMetadata;
  if (essential && !column.isSelect) return 'has `select: false`, but tracking needs its value.';
  if (column.isVersion && !column.isUpdate) return 'is a version with `update: false`.';
  return undefined;
}

function problemOfRelation(relation: RelationMetadata, ownership: Ownership): string | undefined {
  const declared = declarationOf(relation);
  if (relation.isLazy)
    return 'is a lazy relation. Own it with `cascade`, or load it through its repository.';
  if (!relation.persistenceEnabled)
    return 'has `persistence: false`. Remove that, or the relation.';
  const inverse = inverseOf(relation);
  const orphans = declared?.orphanedRowAction;
  if (ownership.owns(relation)) {
    const action = orphanActionOf(relation);
    const actual = relation.inverseEntityMetadata.deleteDateColumn ? 'soft-delete' : 'delete';
    if (action === undefined || action === actual) return undefined;
    if (action === 'nullify' && (relation.isOwning || inverse?.joinColumns.some(isOptional)))
      return undefined;
    return `has \`orphanedRowAction: '${action}'\`, but a child that leaves its owner gets '${actual}'.`;
  }
  if (inverse && ownership.owns(inverse)) return undefined;
  if (orphans === 'delete' || orphans === 'soft-delete') {
    return `has \`orphanedRowAction: '${orphans}'\`, but nothing is owned here. Give the owner's side \`cascade\`.`;
  }
  if (!relation.isOwning && !inverse?.isOwning) {
    return 'has no side with a join column or a join table. Give one side its `joinColumn` or `joinTable`.';
  }
  if (!relation.isOwning && relation.isEager) {
    return 'is `eager` on the side that neither owns nor writes it. Give it `cascade` to own it, or remove `eager`.';
  }
  if (!relation.isOwning && cascades(relation))
    return 'has `cascade` on the side with no join table. Move it to the other side.';
  if (
    Array.isArray(declared?.cascade) &&
    (relation.isCascadeRemove || relation.isCascadeSoftRemove)
  ) {
    return `cascades removal through a ${relation.relationType} reference, and a reference is never deleted.`;
  }
  return undefined;
}

function isOptional({ isNullable, isPrimary }: ColumnMetadata): boolean {
  return isNullable && !isPrimary;
}

function refuseForeignHooks(subscriber: object): void {
  for (let level: object | null = subscriber; level; level = Reflect.getPrototypeOf(level)) {
    const hook = Object.getOwnPropertyNames(level).find((name) => FOREIGN_HOOKS.test(name));
    if (!hook) continue;
    throw unsupported(
      `${subscriber.constructor.name}.${hook}`,
      "listens to TypeORM's own queries or transactions, which a unit does not use. Use `uow.afterCommit`, or the diagnostics.",
    );
  }
}
