import { invalidOption, messageOf, type EntityModel } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type { DataSource, EntityMetadata } from 'typeorm';
import { withJunctions } from './members.js';
import { baseOf } from './metadata.js';
import { Model } from './model.js';
import type { MappingOptions, ModelOptions } from './options.js';
import { Ownership, ownersOf } from './ownership.js';
import { loadInto, PlainDataSource } from './plain-data-source.js';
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

/** The mapping of some of a data source's entities, which must include all that they relate to. */
export function mappingOf(
  dataSource: DataSource,
  chosen: readonly EntityMetadata[],
  options: ModelOptions,
): Mapping {
  const entities = withJunctions(chosen);
  const classes = entities.filter((entity) => !entity.isJunction);
  const ownership = new Ownership(dataSource, options);
  refuseUnsupported(dataSource, classes, ownership);
  const factories = new Map(options.factories);
  const owners = ownersOf(classes, ownership);
  const bases = entities.filter((entity) => baseOf(entity) === entity);
  const tables = new Map(bases.map((base) => [base, tableOf(base)]));
  const models = new Map<EntityMetadata, Model>();
  for (const entity of new Set([...bases, ...entities])) {
    const isRoot = !entity.isJunction && !owners.has(baseOf(entity));
    models.set(
      entity,
      new Model(
        entity,
        tables.get(baseOf(entity)) as Table,
        isRoot,
        factories,
        options.conventions,
      ),
    );
  }
  for (const [entity, model] of models)
    model.owner = models.get(owners.get(baseOf(entity)) as EntityMetadata);
  new Relations(models, factories, ownership).connect();
  return {
    dataSource,
    models: classes.map((entity) => models.get(entity) as Model),
    tables: [...tables.values()],
    reread(): void {
      Object.assign(this, mappingOf(dataSource, chosen, factories));
    },
  };
}
