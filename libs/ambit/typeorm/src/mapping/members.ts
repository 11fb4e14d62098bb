import type { EntityMetadata } from 'typeorm';
import { baseOf, type ColumnMetadata, type RelationMetadata } from './metadata.js';
import { subclassMembers, type Members } from './subclass-members.js';

const known = new WeakMap<EntityMetadata, Members>();

/** The columns that a class declares or inherits. */
export function columnsOf(entity: EntityMetadata): readonly ColumnMetadata[] {
  return membersOf(entity).columns;
}

/** The relations that a class declares or inherits. */
export function relationsOf(entity: EntityMetadata): readonly RelationMetadata[] {
  return membersOf(entity).relations;
}

/** The other side of a relation, if it has one. */
export function inverseOf(relation: RelationMetadata): RelationMetadata | undefined {
  const { inverseEntityMetadata, inverseSidePropertyPath, inverseRelation } = relation;
  const own = relationsOf(inverseEntityMetadata).find(
    ({ propertyPath }) => propertyPath === inverseSidePropertyPath,
  );
  return own ?? inverseRelation;
}

/** The columns of a table, over all the classes that share it. */
export function tableColumnsOf(base: EntityMetadata): ColumnMetadata[] {
  const family = base.childEntityMetadatas.filter((child) => baseOf(child) === base);
  return [...base.columns, ...family.flatMap((child) => membersOf(child).hiddenColumns)].filter(
    (column, index, all) =>
      all.findIndex(({ databaseName }) => databaseName === column.databaseName) === index,
  );
}

/** These entities, and the join tables of theirs that TypeORM does not list. */
export function withJunctions(entities: readonly EntityMetadata[]): EntityMetadata[] {
  const junctions = entities
    .flatMap(relationsOf)
    .flatMap(({ isManyToManyOwner, junctionEntityMetadata }) =>
      isManyToManyOwner && junctionEntityMetadata ? [junctionEntityMetadata] : [],
    );
  return [...new Set([...entities, ...junctions])];
}

/** From now on, these properties of a subclass are those of its sibling, as in TypeORM. */
export function shareWithSibling(entity: EntityMetadata, properties: readonly string[]): void {
  known.set(entity, subclassMembers(entity, properties));
}

function membersOf(entity: EntityMetadata): Members {
  let members = known.get(entity);
  if (members) return members;
  members =
    baseOf(entity).inheritancePattern === 'STI'
      ? subclassMembers(entity)
      : { columns: entity.columns, relations: entity.relations, hiddenColumns: [] };
  known.set(entity, members);
  return members;
}
