import { invalidOption, isObject, show } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource, EntityMetadata, EntityTarget } from 'typeorm';
import { inverseOf, relationsOf } from './members.js';
import { baseOf, type RelationMetadata } from './metadata.js';
import type { MappingOptions } from './options.js';

/** What the option `aggregates` says. Each class stands for its whole inheritance tree. */
export interface Aggregates {
  readonly roots: ReadonlySet<EntityMetadata>;
  /** The relation that owns each child. */
  readonly children: ReadonlyMap<EntityMetadata, RelationMetadata>;
}

const SHAPE = "an array such as `[{ root: Order, owns: ['lines'] }]`";

export function readAggregates(
  dataSource: DataSource,
  given: MappingOptions['aggregates'] = [],
): Aggregates {
  if (!Array.isArray(given)) throw invalidOption('aggregates', given, SHAPE);
  const roots = new Set<EntityMetadata>();
  const children = new Map<EntityMetadata, RelationMetadata>();
  const listed = new Set<EntityMetadata>();
  for (const entry of given as unknown[]) {
    if (!isObject(entry)) throw refusal(`must be ${SHAPE}, but holds ${show(entry)}`);
    const { root, owns, ...rest } = entry as Record<string, unknown>;
    for (const name of Object.keys(rest))
      throw refusal(`has an entry with \`${name}\`. An entry has \`root\` and \`owns\``);
    const entity = entityOf(dataSource, root);
    if (listed.has(entity)) throw refusal(`lists ${entity.name} twice. Give it one entry`);
    if (!Array.isArray(owns) || owns.some((path) => typeof path !== 'string')) {
      throw refusal(
        `gives ${entity.name} \`owns: ${show(owns)}\`. Give it an array of relation paths, or []`,
      );
    }
    listed.add(entity);
    roots.add(baseOf(entity));
    for (const relation of (owns as string[]).flatMap((path) => relationsOn(entity, path))) {
      const child = baseOf(relation.inverseEntityMetadata);
      const rival = children.get(child);
      if (rival && !isSameRelation(rival, relation)) {
        throw refusal(
          `gives ${child.name} two owners, ${nameOf(rival)} and ${nameOf(relation)}. Keep one`,
        );
      }
      children.set(child, relation);
    }
  }
  for (const [child, relation] of children) {
    if (roots.has(child))
      throw refusal(`makes ${child.name} a root, and a child of ${nameOf(relation)}. Keep one`);
  }
  return { roots, children };
}

export function nameOf(relation: RelationMetadata): string {
  return `${relation.entityMetadata.name}.${relation.propertyPath}`;
}

/** Each class of an inheritance tree has its own metadata for a relation that they share. */
export function isSameRelation(a: RelationMetadata, b: RelationMetadata): boolean {
  return baseOf(a.entityMetadata) === baseOf(b.entityMetadata) && a.propertyPath === b.propertyPath;
}

function entityOf(dataSource: DataSource, root: unknown): EntityMetadata {
  const target = root as EntityTarget<object>;
  const isEntity = typeof root === 'function' || (isObject(root) && 'options' in root);
  if (isEntity && dataSource.hasMetadata(target)) return dataSource.getMetadata(target);
  const name = typeof root === 'function' ? root.name : show(root);
  throw refusal(`has the root ${name}, which is not a class or a schema among the entities`);
}

/** The relations along a path. A step may have dots of its own, inside an embedded value. */
function relationsOn(entity: EntityMetadata, path: string): RelationMetadata[] {
  const relations = [entity, ...entity.childEntityMetadatas].flatMap(relationsOf);
  const relation = relations.find(({ propertyPath }) => `${path}.`.startsWith(`${propertyPath}.`));
  if (!relation) {
    const names = [...new Set(relations.map(({ propertyPath }) => propertyPath))];
    throw refusal(
      `names ${show(path)}, which is no relation of ${entity.name}. It has: ${names.join(', ') || 'none'}`,
    );
  }
  if (relation.isManyToOne || relation.isManyToMany) {
    throw refusal(
      `cannot own ${nameOf(relation)}, a ${relation.relationType}, since others may share its targets`,
    );
  }
  if (!relation.isOwning && !inverseOf(relation)?.isOwning)
    throw refusal(`cannot own ${nameOf(relation)}, since neither side has a join column`);
  if (!relation.persistenceEnabled)
    throw refusal(`cannot own ${nameOf(relation)}, which has \`persistence: false\``);
  if (path === relation.propertyPath) return [relation];
  const rest = path.slice(relation.propertyPath.length + 1);
  return [relation, ...relationsOn(relation.inverseEntityMetadata, rest)];
}

function refusal(problem: string): AmbitError {
  return new AmbitError('INVALID_OPTION', `\`aggregates\` ${problem}.`);
}
