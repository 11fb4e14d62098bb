import { checkOptionNames, checkWhole, type Store } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { DataSource, EntityMetadata, EntityTarget } from 'typeorm';
import { cancellerOf, connectDirect, POOL_TIMEOUT } from '../connection/open-pool.js';
import { ConnectionPool } from '../connection/pool.js';
import { DataSourceLog } from '../listeners/data-source-log.js';
import { joinAmbientScope } from '../manager/join-ambient-scope.js';
import { baseOf } from '../mapping/metadata.js';
import { mappingOf } from '../mapping/read-mapping.js';
import { unsupported } from '../mapping/unsupported.js';
import { Schema } from '../schema/schema.js';
import { KeyBlocks } from '../session/key-blocks.js';
import { DATA_SOURCE_OPTIONS, type DataSourceOptions } from './options.js';
import { PostgresStore } from './postgres-store.js';
import { start } from './start.js';

/** A store on the application's own data source, which it leaves open and as it found it. */
export async function openDataSource(options: DataSourceOptions): Promise<Store> {
  checkOptionNames(options, DATA_SOURCE_OPTIONS);
  checkWhole('poolTimeout', options.poolTimeout, 1);
  const { dataSource, poolTimeout = POOL_TIMEOUT, prepare, rowLevelSecurity = false } = options;
  const keyBlocks = KeyBlocks.of(options.keyBlockSize);
  const clients = poolOf(dataSource);
  const asked = askedEntities(options);
  const mapping = mappingOf(dataSource, withRelatives(dataSource, asked), options, asked);
  const schema = new Schema(mapping);
  // The pool hides its password from a spread.
  const config = { ...clients.options, password: clients.options.password };
  let leave: (() => void) | undefined;
  const lender = new ConnectionPool(clients, {
    size: clients.options.max,
    timeout: poolTimeout,
    abilities: { prepare, canceller: cancellerOf(config) },
    close: async () => leave?.(),
  });
  await start(lender, { mapping, schema, rowLevelSecurity });
  const direct = (): Promise<pg.Client> => connectDirect(config);
  const log = new DataSourceLog(dataSource, (warning) => schema.warn?.(warning));
  const store = new PostgresStore(
    mapping,
    { lender, schema, rowLevelSecurity, keyBlocks, log },
    { embedded: false, perTenant: false, connectDirect: direct },
  );
  if (options.joinRepositories) leave = joinAmbientScope(dataSource, store);
  return store;
}

function poolOf(dataSource: DataSource | undefined): pg.Pool {
  const refuse = (problem: string): AmbitError =>
    new AmbitError('INVALID_OPTION', `\`dataSource\` ${problem}.`);
  if (dataSource?.options?.type !== 'postgres')
    throw refuse("must be a TypeORM DataSource of type 'postgres'");
  if (!dataSource.isInitialized) throw refuse('is not initialized. Await its `initialize()` first');
  const { master, postgres } = dataSource.driver as unknown as {
    master: pg.Pool;
    postgres: { Connection?: unknown; Query?: { prototype: object } };
  };
  if (Reflect.get(master.options, 'pipeline'))
    throw refuse("has pg's `pipeline` option, which refuses Ambit's own pipelines. Remove it");
  if (postgres.Query && !('handleDataRow' in postgres.Query.prototype))
    throw refuse('uses pg-native. Give it `nativeDriver: false`');
  return master;
}

function askedEntities({ dataSource, entities }: DataSourceOptions): EntityMetadata[] {
  if (!entities) return dataSource.entityMetadatas;
  return entities.map((entity) => {
    const target = entity as EntityTarget<object>;
    if (dataSource.hasMetadata(target)) return dataSource.getMetadata(target);
    throw unsupported(
      'options' in entity ? entity.options.name : entity.name,
      'is not among the entities of the data source.',
    );
  });
}

/** These entities, with their families and all that their relations lead to. */
function withRelatives(dataSource: DataSource, asked: readonly EntityMetadata[]): EntityMetadata[] {
  const chosen = new Set(asked);
  for (const entity of chosen) {
    for (const relative of dataSource.entityMetadatas)
      if (baseOf(relative) === baseOf(entity)) chosen.add(relative);
    for (const { inverseEntityMetadata, junctionEntityMetadata } of entity.relations) {
      chosen.add(inverseEntityMetadata);
      if (junctionEntityMetadata) chosen.add(junctionEntityMetadata);
    }
  }
  return [...chosen];
}
