import type { Id, Repository } from 'ambit-uow/domain';
import type { Ambit, AmbitOptions, Plugin } from './api/ambit.js';
import type { Lookup } from './api/cache.js';
import type { EventHandler, EventOptions } from './api/events.js';
import type { Mapper } from './api/mapper.js';
import type { CloseOptions, OpenOptions, ReadOptions, RunOptions } from './api/options.js';
import type { RequestOptions, RequestScope } from './api/request.js';
import type { Handle, Resource } from './api/resource.js';
import type { Class, NamedSchema, OpenUnit, Unit } from './api/unit.js';
import { checkRunOptions } from './api/validate-options.js';
import { AmbitError } from './base/ambit-error.js';
import { ASYNC_DISPOSE } from './base/async-dispose.js';
import type { Warn } from './base/report.js';
import { noScope, scopeEnded } from './base/scope-errors.js';
import { UnitHandle } from './engine/calls/unit-handle.js';
import { AmbientRepository } from './engine/repository/ambient-repository.js';
import { handleOf } from './engine/resources/handle.js';
import { Origin } from './engine/resources/origin.js';
import { OpenUnits } from './engine/run/open-units.js';
import { currentScopeState, read, run } from './engine/run/propagate.js';
import { runRequest } from './engine/run/run-request.js';
import { shutDown } from './engine/run/shut-down.js';
import { closeTimeout } from './engine/run/within-time.js';
import { ambientRequest, ambientScope } from './engine/unit/ambient.js';
import { receiveQueryWarnings } from './engine/unit/query-warnings.js';
import { Runtime } from './engine/unit/runtime.js';
import { AmbientLookup } from './features/cache/ambient-lookup.js';
import { Caches } from './features/cache/caches.js';
import { liveAmbits } from './features/decorator/unit-of-work-decorator.js';
import { Filters } from './features/filters/filters.js';
import { Tenants } from './features/filters/tenants.js';
import { Groups } from './features/groups/groups.js';
import { MappedRepository } from './features/mapper/mapped-repository.js';
import type { Registry } from './port/registry.js';
import { declareColumns } from './query/declare-columns.js';
import { declareRelations } from './query/declare-relations.js';

/** What `createAmbit` gives. */
export class AmbitInstance implements Ambit {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  readonly #runtime: Runtime;
  readonly #tenants: Tenants;
  readonly #caches: Caches;
  readonly #openUnits: OpenUnits;
  #closing: Promise<void> | undefined;

  constructor(registry: Registry, warn: Warn, options: AmbitOptions) {
    this.#tenants = new Tenants(options.tenancy, registry);
    const filters = new Filters(options.filters ?? {}, this.#tenants, registry);
    this.#caches = new Caches(options.cache ?? [], registry, warn);
    this.#runtime = new Runtime(
      this,
      registry,
      warn,
      filters,
      new Groups(warn),
      (context) => new UnitHandle(context),
      options,
    );
    this.#openUnits = new OpenUnits(this.#runtime);
    Object.defineProperty(this, ASYNC_DISPOSE, { value: () => this.close() });
    for (const model of registry.stores.flatMap(({ models }) => models)) {
      declareRelations(model);
      declareColumns(model, options.enumOrder);
    }
    receiveQueryWarnings();
    liveAmbits.add(this);
  }

  /** Starts the cache, and then the application's plugins. */
  static async start(ambit: AmbitInstance, plugins: readonly Plugin[]): Promise<void> {
    const own = ambit.#caches.isUsed ? [ambit.#caches] : [];
    for (const plugin of [...own, ...plugins]) await ambit.#runtime.install(plugin);
  }

  repository<T extends object, Key extends Id = Id>(
    type: Class | NamedSchema,
    mapper?: Mapper<T, object>,
  ): Repository<T, Key> {
    const { registry } = this.#runtime;
    const model = registry.rootFor(type);
    // `classes.map(ambit.repository, ambit)` passes an index.
    return mapper === undefined || typeof mapper === 'number'
      ? new AmbientRepository<T, Key>(this.#runtime, model)
      : new MappedRepository<T, Key>(this.#runtime, model, mapper);
  }

  lookup<T extends object, Key extends Id = Id>(type: Class<T>): Lookup<T, Key> {
    const model = this.#runtime.registry.rootModel(type);
    return new AmbientLookup<T, Key>(this, this.#caches, this.#tenants, model);
  }

  run<T>(work: (uow: Unit) => T | Promise<T>, options: RunOptions = {}): Promise<T> {
    return run(this.#runtime, work, options);
  }

  read<T>(work: (uow: Unit) => T | Promise<T>, options: ReadOptions = {}): Promise<T> {
    return read(this.#runtime, work, options);
  }

  open(options: OpenOptions = {}): OpenUnit {
    return this.#openUnits.open(options, new Origin(this.open));
  }

  current(): Unit {
    const state = currentScopeState(this);
    const scope = ambientScope(this);
    if (!scope || state === 'none') throw noScope('give the current unit');
    if (state === 'ended') throw scopeEnded();
    return scope.context.handle;
  }

  request<T>(
    work: (request: RequestScope) => T | Promise<T>,
    options: RequestOptions = {},
  ): Promise<T> {
    return runRequest(this.#runtime, work, options);
  }

  currentRequest(): RequestScope {
    const request = ambientRequest(this);
    if (request) return request;
    throw new AmbitError(
      'NO_SCOPE',
      "No request scope is open here. Call it inside `ambit.request`, or after a host's middleware.",
    );
  }

  handle<T extends object>(resource: Resource<T>): Handle<T> {
    return handleOf(resource, () => {
      const scope = ambientScope(this);
      const request = ambientRequest(this);
      return scope && (scope.level.open || !request) ? scope.context.handle : request;
    }) as Handle<T>;
  }

  on<Event extends object>(
    type: Class<Event>,
    handler: EventHandler<Event>,
    options: EventOptions = {},
  ): () => void {
    return this.#runtime.subscriptions.add(type, handler, options);
  }

  wrap<This, Args extends unknown[], T>(
    work: (this: This, ...args: Args) => T | Promise<T>,
    options: RunOptions = {},
  ): (this: This, ...args: Args) => Promise<T> {
    checkRunOptions(options);
    const runtime = this.#runtime;
    return function scoped(this: This, ...args: Args): Promise<T> {
      return run(runtime, () => work.apply(this, args), options);
    };
  }

  async close(options: CloseOptions = {}): Promise<void> {
    const timeout = closeTimeout(options);
    if (this.#runtime.running.isInside) {
      throw new AmbitError(
        'SCOPE_BUSY',
        '`close` would wait for the scope that called it. Call it from outside.',
      );
    }
    liveAmbits.delete(this);
    await (this.#closing ??= shutDown(this.#runtime, this.#openUnits, timeout));
  }
}
