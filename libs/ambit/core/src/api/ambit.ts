import type { Id, Repository } from 'ambit-uow/domain';
import type { AmbitError } from '../errors/ambit-error.js';
import type { Database } from '../store/store.js';
import type { OpenOptions, ReadOptions, RunOptions } from './options.js';
import type { Class, OpenUnit, Unit } from './unit.js';

export interface AmbitOptions {
  /** The databases by name, from `postgres()`, `embedded()` or `memory()`. */
  readonly databases: Readonly<Record<string, Database>>;
  /** Freezes a unit's aggregates when it ends, so that a late edit throws. Meant for tests. */
  readonly strict?: boolean;
  /** Receives what cannot be thrown, such as a failed hook. Default `process.emitWarning`. */
  readonly onWarning?: (warning: AmbitError) => void;
}

export interface Ambit extends AsyncDisposable {
  /** The repository of an aggregate class. It holds no state, so it is safe as a singleton. */
  repository<T extends object, Key extends Id = Id>(type: Class<T>): Repository<T, Key>;
  /** A writing scope. Gives what `work` returns, once the unit has committed. */
  run<T>(work: (uow: Unit) => T | Promise<T>, options?: RunOptions): Promise<T>;
  /** A read-only scope: results are untracked and frozen, and the database refuses writes. */
  read<T>(work: (uow: Unit) => T | Promise<T>, options?: ReadOptions): Promise<T>;
  /** A unit that the caller runs in steps, then commits. */
  open(options?: OpenOptions): OpenUnit;
  /** The ambient unit, or a `NO_SCOPE` error. */
  current(): Unit;
  /** Wraps a function so that each call runs in a writing scope. */
  wrap<This, Args extends unknown[], T>(
    work: (this: This, ...args: Args) => T | Promise<T>,
    options?: RunOptions,
  ): (this: This, ...args: Args) => Promise<T>;
  /** Refuses new units, waits for the running ones, and closes the databases. */
  close(): Promise<void>;
}
