import type { Deadline } from '../base/interrupt.js';

export type Propagation =
  'required' | 'requires-new' | 'nested' | 'supports' | 'not-supported' | 'mandatory' | 'never';

export type Isolation = 'read-committed' | 'repeatable-read' | 'serializable';

export interface RetryPolicy {
  /** Extra attempts after the first. */
  readonly retries: number;
  /** The longest wait before the first retry, in ms. It doubles each time. Default 5. */
  readonly delay?: number;
  /** The cap on that wait, in ms. Default 1,000. */
  readonly maxDelay?: number;
}

export interface ScopeOptions extends Deadline {
  /** What the scope does, such as a command's name, for history, traces and warnings. */
  readonly name?: string | undefined;
}

export interface RunOptions extends ScopeOptions {
  /** How the scope relates to one that is already open. Default `required`. */
  readonly propagation?: Propagation;
  /** Extra attempts after a conflict, a deadlock or a serialization failure. Default 0. */
  readonly retry?: number | RetryPolicy;
  /** Lets it commit together with others that contend for the same aggregates. It needs `retry`. */
  readonly group?: boolean;
  /** Default `read-committed`. */
  readonly isolation?: Isolation;
  /** The longest wait for a lock, in ms. Default 2,000 beneath another unit, otherwise none. */
  readonly lockTimeout?: number;
}

export interface ReadOptions extends ScopeOptions {
  /** Holds one connection, so that every query of the scope sees the same snapshot. */
  readonly snapshot?: boolean;
  /** Reads from a replica, if the database has any. Inside a unit it has no effect. */
  readonly replica?: boolean;
  /** With `replica`: sees every commit so far, from the primary if no replica has caught up. */
  readonly readYourWrites?: boolean;
}

export interface OpenOptions extends ScopeOptions {
  readonly isolation?: Isolation;
  readonly lockTimeout?: number;
  /** How long, in ms, the unit may hold a connection between steps. Default 30,000. */
  readonly idleTimeout?: number;
}

export interface CloseOptions {
  /** How long, in ms, to wait for running work before it is interrupted. Default 30,000. */
  readonly timeout?: number;
}
