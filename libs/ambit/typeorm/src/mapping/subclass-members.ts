import { isDeepStrictEqual } from 'node:util';
import {
  getMetadataArgsStorage,
  type DataSource,
  type EntityMetadata,
  type EntitySchema,
} from 'typeorm';
import { EntitySchemaTransformer } from 'typeorm/entity-schema/EntitySchemaTransformer.js';
import { EntityMetadataBuilder } from 'typeorm/metadata-builder/EntityMetadataBuilder.js';
import { baseOf, type ColumnMetadata, type RelationMetadata } from './metadata.js';

export interface Members {
  readonly columns: readonly ColumnMetadata[];
  readonly relations: readonly RelationMetadata[];
  /** The table's columns for the properties that a sibling's have displaced. */
  readonly hiddenColumns: readonly ColumnMetadata[];
}

type Storage = ReturnType<typeof getMetadataArgsStorage>;
type Declaration = Storage['columns' | 'relations' | 'embeddeds'][number];
type Member = ColumnMetadata | RelationMetadata;

/**
 * The members of one class in a shared table. TypeORM's metadata gives a class those of its
 * subclasses too, and of two siblings' properties with one name it keeps only the first.
 * @param shared The properties that are to stay the first sibling's.
 */
export function subclassMembers(entity: EntityMetadata, shared: readonly string[] = []): Members {
  const { storage, own, foreign, ...found } = declarationsAround(entity);
  const displacing = found.displacing.filter(({ propertyName }) => !shared.includes(propertyName));
  const isOwn = (member: Member): boolean =>
    !isNamedIn(displacing, member) && (isNamedIn(own, member) || !isNamedIn(foreign, member));
  const [columns, relations] = [entity.columns.filter(isOwn), entity.relations.filter(isOwn)];
  if (displacing.length === 0) return { columns, relations, hiddenColumns: [] };

  const names = displacing.map(({ propertyName }) => propertyName);
  const rivals = foreign.filter(({ propertyName }) => names.includes(propertyName));
  const twin = rebuiltWithout(rivals, entity, storage);
  const isDisplaced = (member: Member): boolean => isNamedIn(displacing, member);
  return {
    columns: [...columns, ...twin.columns.filter(isDisplaced)],
    relations: [
      ...relations,
      ...twin.relations.filter(isDisplaced).map((relation) => rehomed(relation, entity)),
    ],
    hiddenColumns: baseOf(twin).columns.filter(isDisplaced),
  };
}

/** The names of a class's properties that TypeORM takes from a sibling. */
export function displacedProperties(entity: EntityMetadata): string[] {
  const { displacing } = declarationsAround(entity);
  return [...new Set(displacing.map(({ propertyName }) => propertyName))];
}

/** Whether a member is this property, or is embedded in it. */
export function isUnder(property: string, { propertyPath }: Member): boolean {
  return `${propertyPath}.`.startsWith(`${property}.`);
}

function declarationsAround(
  entity: EntityMetadata,
): { storage: Storage } & Record<'own' | 'foreign' | 'displacing', Declaration[]> {
  const storage = declarationsOf(entity);
  const family: unknown[] = baseOf(entity).inheritanceTree;
  const declared = [...storage.columns, ...storage.relations, ...storage.embeddeds].filter(
    ({ target }) => family.includes(target),
  );
  const own = declared.filter(({ target }) => isSelfOrAncestor(target, entity));
  const foreign = declared.filter((declaration) => !own.includes(declaration));
  const displacing = foreign.filter((other) => {
    const ours = own.find(({ propertyName }) => propertyName === other.propertyName);
    return ours && declared.indexOf(other) < declared.indexOf(ours) && !areAlike(ours, other);
  });
  return { storage, own, foreign, displacing };
}

function declarationsOf({ connection, target }: EntityMetadata): Storage {
  const schemas = (Object.values(connection.options.entities ?? []) as EntitySchema[]).filter(
    (entity) => typeof entity === 'object',
  );
  return schemas.some(({ options }) => options.target === target)
    ? new EntitySchemaTransformer().transform(schemas)
    : getMetadataArgsStorage();
}

function isSelfOrAncestor(declarer: unknown, { target }: EntityMetadata): boolean {
  if (typeof declarer !== 'function' || typeof target !== 'function') return true;
  return declarer === target || target.prototype instanceof declarer;
}

function isNamedIn(declarations: readonly Declaration[], member: Member): boolean {
  return declarations.some(({ propertyName }) => isUnder(propertyName, member));
}

/** Only columns can be told to be: the rest of a relation is in other declarations. */
function areAlike(a: Declaration, b: Declaration): boolean {
  return 'mode' in a && isDeepStrictEqual({ ...a, target: undefined }, { ...b, target: undefined });
}

/** The metadata that a class would have if some declarations were not there. */
function rebuiltWithout(
  rivals: readonly Declaration[],
  entity: EntityMetadata,
  storage: Storage,
): EntityMetadata {
  const isKept = (declaration: Declaration): boolean => !rivals.includes(declaration);
  const rest = Object.assign(Object.create(storage) as Storage, {
    columns: storage.columns.filter(isKept),
    relations: storage.relations.filter(isKept),
    embeddeds: storage.embeddeds.filter(isKept),
    indices: [],
    uniques: [],
  });
  // The builder would put the accessors of lazy relations on the classes again.
  const dataSource = Object.create(entity.connection, {
    relationLoader: { value: { enableLazyLoad: (): void => undefined } },
  }) as DataSource;
  const targets = entity.connection.entityMetadatas.map(({ target }) => target);
  const built = new EntityMetadataBuilder(dataSource, rest).build(targets as never);
  return built.find(({ target }) => target === entity.target) as EntityMetadata;
}

/** A rebuilt relation, pointing at the data source's own metadata. */
function rehomed(relation: RelationMetadata, entity: EntityMetadata): RelationMetadata {
  const all = entity.connection.entityMetadatas;
  const { inverseEntityMetadata: inverse, junctionEntityMetadata: junction } = relation;
  return Object.assign(Object.create(relation) as RelationMetadata, {
    entityMetadata: baseOf(entity),
    inverseEntityMetadata: all.find(({ target }) => target === inverse.target),
    junctionEntityMetadata:
      all.find(({ tablePath }) => tablePath === junction?.tablePath) ?? junction,
  });
}
