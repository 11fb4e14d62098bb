import { checkOptionNames, checkWhole, invalidOption, type Store } from '@ambit/core/internal';
import type { Lender } from '../connection/lender.js';
import { openPool, POOL_TIMEOUT } from '../connection/open-pool.js';
import { limitNesting } from '../embedded/nesting-limit.js';
import { openPGlite } from '../embedded/open-pglite.js';
import { PGliteSocket } from '../embedded/pglite-socket.js';
import { readMapping } from '../mapping/read-mapping.js';
import { migrate } from './migrate.js';
import { Schema } from '../schema/schema.js';
import { EMBEDDED_OPTIONS, type EmbeddedOptions } from './options.js';
import { PostgresStore } from './postgres-store.js';
import { start } from './start.js';

export async function openEmbedded(options: EmbeddedOptions): Promise<Store> {
  checkOptionNames(options, EMBEDDED_OPTIONS);
  checkWhole('poolTimeout', options.poolTimeout, 1);
  const { directory, extensions, poolTimeout = POOL_TIMEOUT } = options;
  if (directory !== undefined && (typeof directory !== 'string' || directory === ''))
    throw invalidOption('directory', directory, 'a path');

  const mapping = await readMapping(options);
  const schema = new Schema(mapping);
  const pglite = await openPGlite(directory, extensions);
  const stream = (): PGliteSocket => new PGliteSocket(pglite.engine);
  const config = {
    stream,
    user: 'postgres',
    ssl: false,
    keepAlive: false,
    max: 1,
    idleTimeoutMillis: 0,
    connectionTimeoutMillis: 0,
  };
  const pool = openPool(config, poolTimeout, { prepare: true });
  const lender: Lender = {
    borrow: (borrower) => pool.borrow(borrower).then(limitNesting),
    close: () => pool.close().finally(pglite.close),
  };
  await start(lender, { mapping, schema, rowLevelSecurity: false }, () =>
    migrate(options, pool.clients),
  );
  return new PostgresStore(
    mapping,
    { lender, schema, rowLevelSecurity: false },
    { embedded: true, perTenant: false, connectDirect: undefined },
  );
}
