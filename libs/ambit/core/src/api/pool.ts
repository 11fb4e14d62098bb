import type { AmbitError } from '../base/ambit-error.js';
import type { CloseOptions } from './options.js';
import type { ResourceDefinition } from './resource.js';

export interface PoolOptions<T, Key> {
  /** What errors call it. */
  readonly name?: string;
  create(key: Key): T | Promise<T>;
  /** Default: the client's `Symbol.asyncDispose` or `Symbol.dispose`, if it has one. */
  dispose?(client: T, key: Key): unknown;
  /** The most clients that exist at once, counting those that are opening or closing. Default 100. */
  readonly max?: number;
  /** How long, in ms, a client with no user stays open. Default 30,000. */
  readonly idleTimeout?: number;
  /** How long, in ms, a new key waits while `max` clients are in use. Default 10,000. */
  readonly acquireTimeout?: number;
  /** Receives the failures of `dispose`. Default `process.emitWarning`. */
  onWarning?(warning: AmbitError): void;
}

/** One use of a shared client. */
export interface Lease<T> extends AsyncDisposable {
  readonly client: T;
  /** A second call does nothing. */
  release(): void;
}

/** One shared client for each key. As a resource, `uow.use(pool, key)` leases it for the scope. */
export interface Pool<T, Key = string>
  extends ResourceDefinition<Promise<T>, Key>, AsyncDisposable {
  /** How many clients exist now. */
  readonly size: number;
  acquire(key: Key, options?: { readonly signal?: AbortSignal }): Promise<Lease<T>>;
  /** Refuses new leases, waits up to `timeout` ms (30,000) for the rest, and closes every client. */
  close(options?: CloseOptions): Promise<void>;
}
