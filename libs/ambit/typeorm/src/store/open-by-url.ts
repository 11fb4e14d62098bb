import { checkOptionNames, checkWhole, invalidOption, type Store } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import { clientConfig } from '../connection/client-config.js';
import type { Lender } from '../connection/lender.js';
import { cancellerOf, connectDirect, openPool, POOL_TIMEOUT } from '../connection/open-pool.js';
import type { ConnectionPool } from '../connection/pool.js';
import { Replicas } from '../connection/replicas.js';
import { TenantPools } from '../connection/tenant-pools.js';
import { readMapping } from '../mapping/read-mapping.js';
import { keepSharing } from './keep-sharing.js';
import { migrate } from './migrate.js';
import { Schema } from '../schema/schema.js';
import { KeyBlocks } from '../session/key-blocks.js';
import { URL_OPTIONS, type UrlOptions } from './options.js';
import { PostgresStore } from './postgres-store.js';
import { start } from './start.js';

const MAX_POOLS = 20;

export async function openByUrl(
  options: UrlOptions,
  warn: (warning: AmbitError) => void,
): Promise<Store> {
  checkOptionNames(options, URL_OPTIONS);
  for (const name of ['poolSize', 'poolTimeout', 'maxPools'] as const)
    checkWhole(name, options[name], 1);
  const {
    url,
    replicas = [],
    poolTimeout = POOL_TIMEOUT,
    maxPools = MAX_POOLS,
    prepare,
    rowLevelSecurity = false,
  } = options;
  const perTenant = typeof url === 'function';
  if (!Array.isArray(replicas))
    throw invalidOption('replicas', typeof replicas, 'an array of URLs');
  const keyBlocks = KeyBlocks.of(options.keyBlockSize);
  if (perTenant && (replicas.length > 0 || options.directUrl !== undefined || keyBlocks)) {
    throw new AmbitError(
      'INVALID_OPTION',
      '`replicas`, `directUrl` and `keyBlockSize` belong to one database, but `url` gives each tenant its own.',
    );
  }
  const configOf = (address: unknown): pg.PoolConfig => ({
    ...clientConfig(checkedUrl(address), options.connection),
    max: options.poolSize,
  });
  const poolOf = (config: pg.PoolConfig, direct = config): ConnectionPool =>
    openPool(config, poolTimeout, { prepare, canceller: cancellerOf(direct) });
  const replicaConfigs = replicas.map(configOf);
  const directConfig = perTenant ? undefined : configOf(options.directUrl ?? url);

  const mapping = await readMapping(options);
  const schema = new Schema(mapping);
  if (perTenant) await keepSharing(mapping, schema);
  const open = async (config: pg.PoolConfig): Promise<ConnectionPool> => {
    const pool = poolOf(config, directConfig);
    const connect = (): Promise<pg.Client> =>
      directConfig && options.directUrl !== undefined
        ? connectDirect(directConfig).catch(() => connectDirect(config))
        : connectDirect(config);
    await start(pool, { mapping, schema, rowLevelSecurity, perTenant }, () =>
      migrate(options, pool.clients, { connect, timeout: poolTimeout }),
    );
    return pool;
  };

  let lender: Lender = perTenant
    ? new TenantPools(
        async (tenant) => open(configOf(await url(tenant))),
        maxPools,
        poolTimeout,
        warn,
      )
    : await open(configOf(url));
  if (replicas.length > 0)
    lender = new Replicas(
      lender,
      replicaConfigs.map((config) => poolOf(config)),
    );
  const direct = directConfig && ((): Promise<pg.Client> => connectDirect(directConfig));
  return new PostgresStore(
    mapping,
    { lender, schema, rowLevelSecurity, keyBlocks },
    { embedded: false, perTenant, connectDirect: direct },
  );
}

// The value is not repeated, since it may hold a password.
function checkedUrl(url: unknown): string {
  if (typeof url === 'string' && /^(postgres(ql)?:\/\/|socket:|\/)/.test(url)) return url;
  const given =
    typeof url === 'string' ? 'Its text does not' : `It is ${url === null ? 'null' : typeof url}`;
  throw new AmbitError(
    'INVALID_OPTION',
    `A database's \`url\` must look like postgres://user:password@host:5432/database. ${given}.`,
  );
}
