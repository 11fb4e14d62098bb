import type { Id, Repository } from 'ambit-uow/domain';
import type { AmbitError } from '../base/ambit-error.js';
import type { CacheOptions, Lookup } from './cache.js';
import type { Database } from './database.js';
import type { EventHandler, EventOptions } from './events.js';
import type { Filter, Tenancy } from './filters.js';
import type { CloseOptions, OpenOptions, ReadOptions, RunOptions } from './options.js';
import type { RequestOptions, RequestScope } from './request.js';
import type { Handle, Resource } from './resource.js';
import type { Class, OpenUnit, Unit } from './unit.js';

export interface ReadSideOptions {
  /** Global filters by name. `softDelete` and `tenant` are built in. */
  readonly filters?: Readonly<Record<string, Filter | readonly Filter[]>>;
  /** Keeps each tenant to its own rows of shared tables. */
  readonly tenancy?: Tenancy;
  /** The classes that `lookup` serves from memory. */
  readonly cache?: readonly CacheOptions[];
}

export interface AmbitOptions extends ReadSideOptions {
  /** The databases by name, from `postgres()`, `embedded()` or `memory()`. */
  readonly databases: Readonly<Record<string, Database>>;
  /** Freezes a unit's aggregates when it ends, so that a late edit throws. Meant for tests. */
  readonly strict?: boolean;
  /** Receives what cannot be thrown, such as a failed hook. Default `process.emitWarning`. */
  readonly onWarning?: (warning: AmbitError) => void;
  /** Optional features, such as `twoPhaseCommit()` and `openTelemetry()`. */
  readonly plugins?: readonly Plugin[];
  readonly warnAfter?: WarningLimits;
}

/** An optional feature. It is opaque: Ambit's own functions make them. */
export interface Plugin {
  readonly name: string;
}

/** When to warn. `false` turns a warning off. */
export interface WarningLimits {
  /** Round trips in one scope that each load one aggregate of the same class. Default 20. */
  readonly singleLoads?: number | false;
  /** How long a scope may hold a transaction open. Default 10,000. */
  readonly transactionMs?: number | false;
}

export interface Ambit extends AsyncDisposable {
  /** The repository of an aggregate class. It holds no state, so it is safe as a singleton. */
  repository<T extends object, Key extends Id = Id>(type: Class<T>): Repository<T, Key>;
  /** The cached, frozen rows of a class that is listed in `cache`. */
  lookup<T extends object, Key extends Id = Id>(type: Class<T>): Lookup<T, Key>;
  /** A writing scope. Gives what `work` returns, once the unit has committed. */
  run<T>(work: (uow: Unit) => T | Promise<T>, options?: RunOptions): Promise<T>;
  /** A read-only scope: results are untracked and frozen, and the database refuses writes. */
  read<T>(work: (uow: Unit) => T | Promise<T>, options?: ReadOptions): Promise<T>;
  /** A unit that the caller runs in steps, then commits. */
  open(options?: OpenOptions): OpenUnit;
  /** The ambient unit, or a `NO_SCOPE` error. */
  current(): Unit;
  /** A request scope: the tenant, user and resources that the units inside it share. */
  request<T>(work: (request: RequestScope) => T | Promise<T>, options?: RequestOptions): Promise<T>;
  /** The ambient request scope, or a `NO_SCOPE` error. */
  currentRequest(): RequestScope;
  /** An object for a singleton to keep, which stands for the current scope's instance. */
  handle<T extends object>(resource: Resource<T>): Handle<T>;
  /** Handles the events of a class and its subclasses. Gives a function that unsubscribes. */
  on<Event extends object>(
    type: Class<Event>,
    handler: EventHandler<Event>,
    options?: EventOptions,
  ): () => void;
  /** Wraps a function so that each call runs in a writing scope. */
  wrap<This, Args extends unknown[], T>(
    work: (this: This, ...args: Args) => T | Promise<T>,
    options?: RunOptions,
  ): (this: This, ...args: Args) => Promise<T>;
  /** Refuses new units, waits for the running ones up to a deadline, and closes the databases. */
  close(options?: CloseOptions): Promise<void>;
}
