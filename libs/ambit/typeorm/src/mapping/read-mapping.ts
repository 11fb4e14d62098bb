import { invalidOption, messageOf, type EntityModel } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource, EntityMetadata } from 'typeorm';
import { factoriesOf } from './factories.js';
import { relationsOf, withJunctions } from './members.js';
import { baseOf } from './metadata.js';
import { Model } from './model.js';
import type { MappingOptions, ModelOptions } from './options.js';
import { Ownership } from './ownership.js';
import { loadInto, PlainDataSource } from './plain-data-source.js';
import { Problems } from './problems.js';
import { refuseUnsupported } from './refusals.js';
import { Relations } from './relations.js';
import { tableOf, type Table } from './table.js';
import { unsupported } from './unsupported.js';

/** What the entities of one database come to. */
export interface Mapping {
  /** It has the metadata and builds SQL. It is connected only if the application handed it in. */
  readonly dataSource: DataSource;
  /** One for each mapped class, which leaves out the junctions. */
  readonly models: readonly EntityModel[];
  readonly tables: readonly Table[];
  /** Takes the problems that only the catalog shows, and throws for those that stop the start. */
  refuse(found: readonly (readonly [EntityModel, AmbitError | undefined])[]): void;
  /** Makes new models and tables, after a class's members have changed. Only for start-up. */
  reread(): void;
}

export function tableFor(model: EntityModel): Table {
  return (model as Model).table;
}

export function metadataFor(model: EntityModel): EntityMetadata {
  return (model as Model).metadata;
}

/** Reads the entities, with no connection, and refuses what Ambit cannot honour. */
export async function readMapping(options: MappingOptions): Promise<Mapping> {
  const { entities } = options;
  if (
    !Array.isArray(entities) ||
    entities.some((entity) => typeof entity !== 'function' && !entity?.options)
  ) {
    throw invalidOption('entities', entities, 'an array of EntitySchemas and decorated classes');
  }
  const dataSource = new PlainDataSource(options);
  try {
    await dataSource.buildMetadatas();
  } catch (cause) {
    throw new AmbitError(
      'UNSUPPORTED_MAPPING',
      `TypeORM cannot read the entities: ${messageOf(cause)}`,
      { cause },
    );
  }
  for (const entity of entities) {
    if (typeof entity === 'function' && !dataSource.hasMetadata(entity)) {
      throw unsupported(
        entity.name,
        'has no mapping. Decorate it with `@Entity()`, or pass its EntitySchema.',
      );
    }
  }
  for (const subscriber of options.subscribers ?? []) {
    if (dataSource.subscribers.some((instance) => instance.constructor === subscriber)) continue;
    throw unsupported(
      subscriber.name ?? 'A subscriber',
      'is not a class that is decorated with `@EventSubscriber()`.',
    );
  }
  const mapping = mappingOf(dataSource, dataSource.entityMetadatas, options);
  for (const model of mapping.models) loadInto(metadataFor(model), model.blank);
  return mapping;
}

/**
 * The mapping of some of a data source's entities, which must include all that they relate to.
 * @param asked Those that Ambit is to track. What it cannot honour of another fails when that is used.
 */
export function mappingOf(
  dataSource: DataSource,
  chosen: readonly EntityMetadata[],
  options: ModelOptions,
  asked = chosen,
): Mapping {
  const entities = withJunctions(chosen);
  const ownership = new Ownership(dataSource, options);
  const problems = new Problems(loadedWith(asked, entities, ownership));
  // An iterator could be read only once.
  const factories = [...(options.factories ?? [])];
  try {
    return {
      ...build(dataSource, entities, { ...options, factories }, ownership, problems),
      reread(): void {
        Object.assign(this, mappingOf(dataSource, chosen, { ...options, factories }, asked));
      },
    };
  } finally {
    // They also explain whatever else the build may have failed with.
    problems.throwIfAny();
  }
}

function build(
  dataSource: DataSource,
  entities: readonly EntityMetadata[],
  options: ModelOptions,
  ownership: Ownership,
  problems: Problems,
): Omit<Mapping, 'reread'> {
  const classes = entities.filter((entity) => !entity.isJunction);
  refuseUnsupported(classes, ownership, problems);
  const owners = ownership.ownersOf(classes, problems);
  const factories = factoriesOf(dataSource, classes, options, problems);
  const bases = entities.filter((entity) => baseOf(entity) === entity);
  const tables = new Map(bases.map((base) => [base, tableOf(base, problems, options.conventions)]));
  const models = new Map<EntityMetadata, Model>();
  for (const entity of new Set([...bases, ...entities])) {
    const isRoot = !entity.isJunction && !owners.has(baseOf(entity));
    const table = tables.get(baseOf(entity)) as Table;
    models.set(entity, new Model(entity, table, isRoot, factories, options.conventions, problems));
  }
  for (const [entity, model] of models)
    model.owner = models.get(owners.get(baseOf(entity)) as EntityMetadata);
  new Relations(models, factories, ownership).connect();
  const markRefused = (): void => {
    for (const [entity, model] of models) {
      const refusal = problems.of(entity);
      for (let level: EntityModel | undefined = model; refusal && level; level = level.owner)
        for (const relative of tableFor(level).models) (relative as Model).refuseWith(refusal);
    }
  };
  markRefused();
  return {
    dataSource,
    models: classes.map((entity) => models.get(entity) as Model),
    tables: [...tables.values()],
    refuse(found): void {
      for (const [model, error] of found) if (error) problems.add(error, metadataFor(model));
      problems.throwIfAny();
      markRefused();
    },
  };
}

/** These classes, with their families and all that a load of them brings along. */
function loadedWith(
  asked: readonly EntityMetadata[],
  all: readonly EntityMetadata[],
  ownership: Ownership,
): Set<EntityMetadata> {
  const loaded = new Set(asked);
  for (const entity of loaded) {
    for (const relative of all) if (baseOf(relative) === baseOf(entity)) loaded.add(relative);
    for (const relation of relationsOf(entity))
      if (relation.isEager || ownership.owns(relation)) loaded.add(relation.inverseEntityMetadata);
  }
  return loaded;
}
