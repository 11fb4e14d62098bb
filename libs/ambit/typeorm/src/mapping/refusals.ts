import type { DataSource, EntityMetadata } from 'typeorm';
import { mappedType } from '../values/type-names.js';
import { columnsOf, inverseOf, relationsOf } from './members.js';
import type { ColumnMetadata, RelationMetadata } from './metadata.js';
import type { Ownership } from './ownership.js';
import type { Problems } from './problems.js';
import { orphanActionOf } from './removal.js';
import { unsupported } from './unsupported.js';

const FOREIGN_HOOKS = /^(before|after)(Query|Transaction(Start|Commit|Rollback))$/;

/** Refuses, by name, each feature of a mapping that Ambit would otherwise have to ignore. */
export function refuseUnsupported(
  dataSource: DataSource,
  entities: readonly EntityMetadata[],
  ownership: Ownership,
  problems: Problems,
): void {
  for (const entity of entities) {
    const { name } = entity;
    const refuse = (subject: string, problem: string): void =>
      problems.add(unsupported(subject, problem), entity);
    const problem = problemOfEntity(entity);
    if (problem) refuse(name, problem);
    for (const { propertyName } of entity.relationIds) {
      refuse(
        `${name}.${propertyName}`,
        'is a RelationId. Map the foreign key as a column instead.',
      );
    }
    for (const { isArray, propertyPath } of entity.allEmbeddeds) {
      if (isArray)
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
  for (const subscriber of dataSource.subscribers)
    problems.attempt(() => refuseForeignHooks(subscriber));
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

function problemOfColumn(column: ColumnMetadata, { conventions }: Ownership): string | undefined {
  const type = mappedType(column);
  if (column.isVirtualProperty)
    return 'is a virtual column. Use a generated column, or a projection.';
  if (/^_?geo(metry|graphy)$/.test(type)) return `has the spatial type ${type}. Map it as text.`;
  if (column.onUpdate && !column.isUpdateDate && !conventions)
    return 'has `onUpdate`, which PostgreSQL lacks. Use an update date, or a trigger.';
  const essential =
    column.isPrimary || column.isVersion || column.isDeleteDate || column.relationMetadata;
  if (essential && !column.isSelect) return 'has `select: false`, but tracking needs its value.';
  if (column.isVersion && !column.isUpdate) return 'is a version with `update: false`.';
  return undefined;
}

function problemOfRelation(relation: RelationMetadata, ownership: Ownership): string | undefined {
  if (relation.isLazy)
    return 'is a lazy relation. Own it with `cascade`, or load it through its repository.';
  if (ownership.owns(relation)) return problemOfOrphans(relation, ownership);
  const inverse = inverseOf(relation);
  if (!relation.isOwning && relation.isEager && !(inverse && ownership.owns(inverse))) {
    return 'is `eager` on the side that neither owns nor writes it. Give it `cascade` to own it, or remove `eager`.';
  }
  return undefined;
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
