import type { Id, Repository } from 'ambit-uow/domain';
import type { AmbitError } from '../base/ambit-error.js';
import type { CacheOptions, Lookup } from './cache.js';
import type { Database } from './database.js';
import type { EventHandler, EventOptions } from './events.js';
import type { Filter, Tenancy } from './filters.js';
import type { Mapper } from './mapper.js';
import type { CloseOptions, OpenOptions, ReadOptions, RunOptions } from './options.js';
import type { RequestOptions, RequestScope } from './request.js';
import type { Handle, Resource } from './resource.js';
import type { Class, NamedSchema, OpenUnit, Unit } from './unit.js';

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
  /** What reading a field that a reference has not loaded gives: a `NOT_LOADED` warning, the default, or an error. */
  readonly unloaded?: 'warn' | 'throw';
  /** How specifications and a repository's `orderBy` order an enum. By default by its `text`, with a warning where that differs. */
  readonly enumOrder?: 'declared' | 'text';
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
  /** How many times a unit may look through an aggregate for edits, beyond ten for each. Default 50,000. */
  readonly rescans?: number | false;
}

export interface Ambit extends AsyncDisposable {
  /**
   * The repository of an aggregate class. It holds no state, so it is safe as a singleton.
   * An entity that has no class is named by its `EntitySchema`.
   *
   * @example
   * ```ts
   * const orders = ambit.repository(Order);
   * await ambit.run(async () => (await orders.get(id)).cancel());
   * ```
   */
  repository<T extends object, Key extends Id = Id>(
    type: Class<T> | NamedSchema,
  ): Repository<T, Key>;
  /**
   * A repository of domain objects that are kept apart from their entity. It tracks them too.
   *
   * @example
   * ```ts
   * const accounts = ambit.repository(AccountEntity, { toDomain, toEntity });
   * await ambit.run(async () => (await accounts.get(id)).deposit(10));
   * ```
   */
  repository<Domain extends object, Entity extends object, Key extends Id = Id>(
    type: Class<Entity>,
    mapper: Mapper<Domain, Entity>,
  ): Repository<Domain, Key>;
  /**
   * The cached, frozen rows of a class that is listed in `cache`.
   *
   * @example
   * ```ts
   * const rate = await ambit.read(() => ambit.lookup(TaxRate).get('UK'));
   * ```
   */
  lookup<T extends object, Key extends Id = Id>(type: Class<T>): Lookup<T, Key>;
  /**
   * A writing scope. Gives what `work` returns, once the unit has committed.
   *
   * @example
   * ```ts
   * await ambit.run(async () => (await products.get('tea')).stock--, { retry: 3 });
   * ```
   */
  run<T>(work: (uow: Unit) => T | Promise<T>, options?: RunOptions): Promise<T>;
  /**
   * A read-only scope: results are untracked and frozen, and the database refuses writes.
   *
   * @example
   * ```ts
   * const open = await ambit.read(() => orders.matching((o) => o.status.eq('open')));
   * ```
   */
  read<T>(work: (uow: Unit) => T | Promise<T>, options?: ReadOptions): Promise<T>;
  /**
   * A unit that the caller runs in steps, then commits.
   *
   * @example
   * ```ts
   * await using wizard = ambit.open();
   * const order = await wizard.run(() => orders.get(id));
   * await wizard.run(() => order.amend(lines));
   * await wizard.commit();
   * ```
   */
  open(options?: OpenOptions): OpenUnit;
  /** The ambient unit, or a `NO_SCOPE` error. */
  current(): Unit;
  /**
   * A request scope: the tenant, user and resources that the units inside it share.
   *
   * @example
   * ```ts
   * await ambit.request(() => ambit.run(placeOrder), { tenant: 'acme', user: { id: 'ann' } });
   * ```
   */
  request<T>(work: (request: RequestScope) => T | Promise<T>, options?: RequestOptions): Promise<T>;
  /** The ambient request scope, or a `NO_SCOPE` error. */
  currentRequest(): RequestScope;
  /** An object for a singleton to keep, which stands for the current scope's instance. */
  handle<T extends object>(resource: Resource<T>): Handle<T>;
  /**
   * Handles the events of a class and its subclasses. Gives a function that unsubscribes.
   *
   * @example
   * ```ts
   * ambit.on(OrderPlaced, (event) => mailer.confirm(event.orderId));
   * ```
   */
  on<Event extends object>(
    type: Class<Event>,
    handler: EventHandler<Event>,
    options?: EventOptions,
  ): () => void;
  /**
   * Wraps a function so that each call runs in a writing scope.
   *
   * @example
   * ```ts
   * const cancel = ambit.wrap(async (id: number) => (await orders.get(id)).cancel());
   * ```
   */
  wrap<This, Args extends unknown[], T>(
    work: (this: This, ...args: Args) => T | Promise<T>,
    options?: RunOptions,
  ): (this: This, ...args: Args) => Promise<T>;
  /** Refuses new units, waits for the running ones up to a deadline, and closes the databases. */
  close(options?: CloseOptions): Promise<void>;
}
