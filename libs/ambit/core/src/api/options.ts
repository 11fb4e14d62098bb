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

export interface Deadline {
  /** The time allowed, in ms, for all attempts together. */
  readonly timeout?: number;
  readonly signal?: AbortSignal;
}

export interface RunOptions extends Deadline {
  /** How the scope relates to one that is already open. Default `required`. */
  readonly propagation?: Propagation;
  /** Extra attempts after a conflict, a deadlock or a serialization failure. Default 0. */
  readonly retry?: number | RetryPolicy;
  /** Default `read-committed`. */
  readonly isolation?: Isolation;
  /** The longest wait for a lock, in ms. Default 2,000 beneath another unit, otherwise none. */
  readonly lockTimeout?: number;
}

export interface ReadOptions extends Deadline {
  /** Holds one connection, so that every query of the scope sees the same snapshot. */
  readonly snapshot?: boolean;
}

export interface OpenOptions extends Deadline {
  readonly isolation?: Isolation;
  readonly lockTimeout?: number;
  /** How long, in ms, the unit may hold a connection between steps. Default 30,000. */
  readonly idleTimeout?: number;
}
