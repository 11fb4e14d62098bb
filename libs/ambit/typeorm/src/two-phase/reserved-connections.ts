import type { QueryResult, Store } from '@ambit/core/internal';
import type pg from 'pg';
import { translateError } from '../schema/translate-error.js';
import { driverOf, type Driver } from '../store/postgres-store.js';
import { OWN_PARSERS } from '../values/parsers.js';

const MAX_CONNECTIONS = 3;
const IDLE_TIMEOUT = 30_000;
const NOT_PERMITTED = '42501';

type Rows = QueryResult['rows'];

/** Runs single statements on one database, outside any transaction. */
export interface Statements {
  query(text: string, ...values: unknown[]): Promise<Rows>;
}

export function throughPool(store: Store): Statements {
  return {
    query: async (text, ...values) =>
      (await (store as Required<Store>).execute({ text, values })).rows,
  };
}

interface Slot {
  client?: pg.Client | undefined;
  idleTimer?: NodeJS.Timeout;
  queue: Promise<unknown>;
  length: number;
}

/**
 * A few connections outside a database's pool, opened on demand. Every pooled connection may be
 * waiting for a lock of the very transaction that is to be finished.
 */
export class ReservedConnections implements Statements {
  private readonly slots: Slot[] = Array.from({ length: MAX_CONNECTIONS }, () => ({
    queue: Promise.resolve(),
    length: 0,
  }));
  private closed = false;

  constructor(private readonly store: Store) {}

  async query(text: string, ...values: unknown[]): Promise<Rows> {
    const slot = this.slots.reduce((best, other) => (other.length < best.length ? other : best));
    clearTimeout(slot.idleTimer);
    slot.length++;
    const rows = slot.queue.then(() => this.send(slot, text, values));
    slot.queue = rows
      .catch(() => undefined)
      .then(() => {
        if (--slot.length > 0 || this.closed) return;
        slot.idleTimer = setTimeout(() => void disconnect(slot), IDLE_TIMEOUT).unref();
      });
    return (await rows) ?? throughPool(this.store).query(text, ...values);
  }

  async close(): Promise<void> {
    this.closed = true;
    await Promise.all(this.slots.map(disconnect));
  }

  /** Gives `undefined` if only the pool can run the statement. */
  private async send(slot: Slot, text: string, values: unknown[]): Promise<Rows | undefined> {
    const client = slot.client ?? (await this.connect(slot));
    if (!client) return undefined;
    try {
      // The application's own type parsers may read a boolean as anything.
      const types = OWN_PARSERS as pg.CustomTypesConfig;
      return (await client.query({ text, values, types })).rows as Rows;
    } catch (cause) {
      const { backend } = driverOf(this.store) as Driver;
      const error = translateError(cause as Error, backend.schema);
      if (error.code === 'CONNECTION') await disconnect(slot);
      // Only the role that prepared a transaction may finish it, and `directUrl` can name another.
      if (error.sqlState === NOT_PERMITTED) return undefined;
      throw error;
    }
  }

  /** The server may have no connection to spare, and an embedded database has none. */
  private async connect(slot: Slot): Promise<pg.Client | undefined> {
    const client = await driverOf(this.store)
      ?.connectDirect?.()
      .catch(() => undefined);
    const forget = (): void => {
      if (slot.client === client) slot.client = undefined;
    };
    slot.client = client?.on('error', forget).on('end', forget);
    if (this.closed) await disconnect(slot);
    return slot.client;
  }
}

async function disconnect(slot: Slot): Promise<void> {
  const { client } = slot;
  clearTimeout(slot.idleTimer);
  slot.client = undefined;
  await client?.end().catch(() => undefined);
}
