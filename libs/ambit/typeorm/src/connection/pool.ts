import { detached } from '@ambit/core/internal';
import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import { Connection, type Abilities } from './connection.js';
import type { Borrower, Lender } from './lender.js';

// A holder that waits for a row lock of one that waits here would never let go.
const TIMEOUT_BENEATH_A_HOLDER = 2_000;

export interface PoolSettings {
  readonly size: number;
  readonly timeout: number;
  readonly abilities: Abilities;
  close(): Promise<void>;
}

interface Waiter {
  readonly beneath: readonly Connection[];
  admit(): void;
}

/** Stands before a `pg` pool, so that a wait can be interrupted, and one that cannot end is refused. */
export class ConnectionPool implements Lender {
  private readonly lent = new Set<Connection>();
  private readonly first = new Set<Waiter>();
  private readonly rest = new Set<Waiter>();
  private taken = 0;

  constructor(
    readonly clients: pg.Pool,
    readonly settings: PoolSettings,
  ) {}

  async borrow(borrower: Borrower): Promise<Connection> {
    if (this.taken < this.settings.size) this.taken++;
    else await this.queue(borrower);
    try {
      const client = await (this.clients.idleCount > this.clients.waitingCount
        ? this.clients.connect()
        : this.connect(borrower));
      const connection = new Connection(client, this.settings.abilities);
      this.lent.add(connection);
      connection.onRelease.push(() => {
        this.lent.delete(connection);
        this.free();
      });
      const { pooled, canceller } = this.settings.abilities;
      if (canceller && pooled === undefined) await connection.probe();
      return connection;
    } catch (cause) {
      this.free();
      throw cause instanceof AmbitError ? cause : cannotConnect(cause);
    }
  }

  /** A connection that is still out is cut, and the server rolls its transaction back. */
  close(): Promise<void> {
    for (const connection of this.lent) connection.release(true);
    return this.settings.close();
  }

  private async connect(borrower: Borrower): Promise<pg.PoolClient> {
    // A socket would keep the scope that it was opened in alive.
    const connecting = detached(() => this.clients.connect());
    const { timeout } = this.settings;
    try {
      return await waitFor<pg.PoolClient>(
        borrower,
        timeout,
        () => new Error(`no connection came within ${timeout} ms`),
        (resolve, reject) => {
          connecting.then(resolve, reject);
        },
      );
    } catch (error) {
      connecting.then(
        (client) => client.release(),
        () => undefined,
      );
      throw error;
    }
  }

  private async queue(borrower: Borrower): Promise<void> {
    const { size, timeout } = this.settings;
    const beneath = (borrower.beneath?.() ?? []).filter((connection) => this.lent.has(connection));
    const stuck =
      beneath.length > 0
        ? new Set([...this.first].flatMap((waiter) => waiter.beneath).concat(beneath))
        : undefined;
    if (stuck && stuck.size >= size) {
      throw this.exhausted(
        'is held by a scope that waits for one inside it, such as a `requires-new`. Let the inner scope join, run it after the commit, or raise `poolSize` (an embedded database has a pool of one)',
      );
    }
    const line = stuck ? this.first : this.rest;
    const limit = stuck ? Math.min(timeout, TIMEOUT_BENEATH_A_HOLDER) : timeout;
    const started = performance.now();
    const late = (): Error =>
      this.exhausted(
        `stayed in use for ${limit} ms. Shorten the transactions, or raise \`poolSize\` or \`poolTimeout\``,
      );
    await waitFor<void>(borrower, limit, late, (admit) => {
      const waiter = { beneath, admit };
      line.add(waiter);
      return () => line.delete(waiter);
    });
    borrower.observer?.poolWait(performance.now() - started);
  }

  private free(): void {
    const [next] = this.first.size > 0 ? this.first : this.rest;
    if (next) next.admit();
    else this.taken--;
  }

  private exhausted(problem: string): AmbitError {
    return new AmbitError(
      'POOL_EXHAUSTED',
      `Every connection in the pool of ${this.settings.size} ${problem}.`,
    );
  }
}

export function cannotConnect(cause: unknown): AmbitError {
  const { message, code, severity } = cause as pg.DatabaseError;
  return new AmbitError(
    'CONNECTION',
    `Cannot connect to PostgreSQL: ${message || code}. Check the URL, and that the server is running.`,
    { cause, ...(severity ? { sqlState: code } : {}) },
  );
}

/** Waits until `start` settles, the time is up or the borrower is interrupted, then calls what `start` gave. */
function waitFor<T>(
  { interrupt }: Borrower,
  ms: number,
  late: () => Error,
  start: (resolve: (value: T) => void, reject: (error: unknown) => void) => (() => unknown) | void,
): Promise<T> {
  return new Promise((resolve, reject) => {
    interrupt?.check();
    const settle =
      <Value>(finish: (value: Value) => void) =>
      (value: Value): void => {
        clearTimeout(timer);
        stop?.();
        withdraw?.();
        finish(value);
      };
    const timer = setTimeout(() => settle(reject)(late()), ms);
    const stop = interrupt?.listen(settle(reject));
    const withdraw = start(settle(resolve), settle(reject));
  });
}
