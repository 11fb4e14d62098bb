import { detached } from '@ambit/core/internal';
import pg from 'pg';
import type { Abilities } from './connection.js';
import { cannotConnect, ConnectionPool } from './pool.js';
import { SqlCanceller } from './sql-canceller.js';

const IDLE_TIMEOUT = 30_000;
const CANCEL_TIMEOUT = 5_000;
export const POOL_SIZE = 10;
export const POOL_TIMEOUT = 10_000;

/** A pool of Ambit's own. It connects when first asked to. */
export function openPool(
  config: pg.PoolConfig,
  timeout: number,
  abilities: Abilities,
): ConnectionPool {
  const { max: size = POOL_SIZE } = config;
  const clients = new pg.Pool({
    idleTimeoutMillis: IDLE_TIMEOUT,
    connectionTimeoutMillis: timeout * 2,
    keepAlive: true,
    ...config,
    max: size,
  });
  // The pool has already dropped the idle connection that failed.
  clients.on('error', () => undefined);
  return new ConnectionPool(clients, { size, timeout, abilities, close: () => clients.end() });
}

/** Cancels statements on the server that `config` leads to. */
export function cancellerOf(config: pg.ClientConfig): SqlCanceller {
  const limits = { connectionTimeoutMillis: CANCEL_TIMEOUT, query_timeout: CANCEL_TIMEOUT };
  return new SqlCanceller(() => connectDirect({ ...config, ...limits }));
}

/** A connection outside any pool. Its owner hears of its loss through `end`. */
export async function connectDirect(config: pg.ClientConfig): Promise<pg.Client> {
  const client = new pg.Client({
    connectionTimeoutMillis: POOL_TIMEOUT,
    keepAlive: true,
    ...config,
  });
  client.on('error', () => undefined);
  try {
    await detached(() => client.connect());
    return client;
  } catch (cause) {
    throw cannotConnect(cause);
  }
}
