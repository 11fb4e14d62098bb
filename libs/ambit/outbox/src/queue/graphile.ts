import { EventEmitter } from 'node:events';
import type * as GraphileWorker from 'graphile-worker';
import type { Pool, PoolClient } from 'pg';
import { AmbitError } from 'ambit-uow';
import type { Query } from '../plugin/direct-sql.js';

/** Ambit's SQL names this schema, so graphile-worker must not take another from its environment. */
export const QUEUE_SCHEMA = 'graphile_worker';

export type Graphile = typeof GraphileWorker;

/** Gives graphile-worker the client on which it sends LISTEN, and the way to release it. */
export type Listen = () => Promise<{ client: object; release(): void }>;

type Connected = (error: unknown, client?: object, release?: () => void) => void;

/** Idempotency and history share this entry point, and must load without the package. */
export async function loadGraphile(): Promise<Graphile> {
  let cause: unknown;
  try {
    const graphile = await import('graphile-worker');
    // This export came with 0.17, as did the worker pool's `nudge`.
    if ('addJobAdhoc' in graphile) return graphile;
  } catch (error) {
    cause = error;
  }
  const message =
    'The outbox needs graphile-worker 0.17, or 0.18 on Node 22.18. Run `npm install graphile-worker@0.17`.';
  throw new AmbitError('INVALID_OPTION', message, { cause });
}

/**
 * Has a statement compare due times with the present. graphile-worker's SQL uses `now()`, which in
 * a sandbox stays at the start of its one transaction.
 */
export function withStatementTime(query: Query): Query {
  return (text, values) => query(text.replaceAll(/\bnow\(\)/g, 'statement_timestamp()'), values);
}

/** A stand-in for a `pg` client, which holds no connection between its queries. */
export function clientOf(query: Query): PoolClient {
  return Object.assign(new EventEmitter(), {
    query: async (config: string | { text: string; values?: unknown[] }, values?: unknown[]) => ({
      rows: await (typeof config === 'string'
        ? query(config, values)
        : query(config.text, config.values)),
    }),
    release: () => undefined,
  }) as unknown as PoolClient;
}

/** A stand-in for a `pg` pool. Only graphile-worker's listener connects with a callback. */
export function poolOf(query: Query, listen?: Listen): Pool {
  const client = clientOf(query);
  const connect = (connected?: Connected): Promise<PoolClient> | undefined => {
    if (!connected) return Promise.resolve(client);
    void listen?.().then((held) => connected(null, held.client, held.release), connected);
    return undefined;
  };
  // graphile-worker prints a warning about a pool that has no such listeners.
  const ignore = (): void => undefined;
  const pool = new EventEmitter().on('error', ignore).on('connect', ignore);
  return Object.assign(pool, { connect }) as unknown as Pool;
}
