import type { Id } from 'ambit-uow/domain';
import type { Class } from './unit.js';

/** A small table to keep in memory, whole. */
export interface CacheOptions {
  readonly type: Class;
  /** How long, in ms, a copy is used if no commit is heard of. Default 60,000. */
  readonly maxAge?: number;
  /** The most rows of one tenant. A lookup in a larger table is refused. Default 1,000. */
  readonly maxRows?: number;
  /** The most tenants' copies. The one that was used longest ago goes first. Default 100. */
  readonly maxTenants?: number;
}

/** Frozen, untracked aggregates from the cache. It works in any scope. */
export interface Lookup<T extends object, Key extends Id = Id> {
  /** The aggregate with this id, or a `NOT_FOUND` error. */
  get(id: Key): Promise<Readonly<T>>;
  find(id: Key): Promise<Readonly<T> | undefined>;
  /** Every aggregate, by key. */
  all(): Promise<Readonly<T>[]>;
}
