import type { Ambit } from '../../api/ambit.js';
import type { Isolation } from '../../api/options.js';
import type { User } from '../../api/request.js';
import type { Unit } from '../../api/unit.js';
import type { AmbitError } from '../../base/ambit-error.js';
import type { Interrupt } from '../../base/interrupt.js';
import type { EntityModel } from '../../model/model.js';
import type { Predicate } from '../../model/predicate.js';
import { explainUnsetMembers } from '../../model/unset-members.js';
import type { Registry } from '../../port/registry.js';
import type { Sessions } from '../../port/sessions.js';
import type { Loaded, LoadRequest, QueryResult, SessionOptions, Store } from '../../port/store.js';
import { isObserved, Timeline } from '../diagnostics/timeline.js';
import type { Loader } from '../load/loader.js';
import { ambientRequest, enclosingScopes, enter, scopeWithin } from './ambient.js';
import { ContextResources } from './context-resources.js';
import type { FilterHooks } from './filter-hooks.js';
import { Level } from './level.js';
import type { ReadSettings } from './read-context.js';
import type { Request } from './request.js';
import type { Runtime } from './runtime.js';
import { Scope } from './scope.js';
import { Turns } from './turns.js';
import type { UnitContext } from './unit-context.js';

export interface ContextSettings {
  readonly name: string | undefined;
  readonly isolation: Isolation;
  /** The unit that a read scope is inside, whose request, resources and timeline it shares. */
  readonly host?: Context | undefined;
  /** Set for a retry: which attempt it is, and the timeline's id of the first. */
  readonly retry?: { readonly attempt: number; readonly operation: number | undefined } | undefined;
}

export type ScopeState = 'none' | 'write' | 'read' | 'ended';

/** The state that a scope's calls share: its sessions, resources and request. */
export abstract class Context {
  abstract readonly loader: Loader;
  abstract readonly sessions: Sessions;
  /** The unit whose transaction it uses: itself, or the one that a read scope is inside. */
  abstract readonly unit: UnitContext | undefined;
  /** Set for a read scope. */
  abstract readonly readSettings: ReadSettings | undefined;
  readonly root: Scope = new Scope(this, new Level(), new Turns(), false);
  readonly handle: Unit;
  private enclosing = enclosingScopes().map((scope) => scope.context);
  readonly name: string | undefined;
  readonly timeline: Timeline | undefined;
  readonly resources: ContextResources;
  request: Request | undefined;
  private managers: Map<Store, unknown> | undefined;
  private singleLoads: Map<EntityModel, number> | undefined;
  private transactionWatch: NodeJS.Timeout | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly interrupt: Interrupt,
    /** `bare` is a writing scope that has no unit, by its propagation. */
    readonly kind: 'write' | 'read' | 'bare',
    { name, isolation, retry, host }: ContextSettings,
  ) {
    this.handle = runtime.newHandle(this);
    this.name = name;
    this.request = host ? host.request : ambientRequest(runtime.ambit);
    this.resources = host?.resources ?? new ContextResources(this);
    this.timeline = host?.timeline;
    if (host || !isObserved(runtime)) return;
    this.timeline = new Timeline(runtime, this, {
      kind: kind === 'write' ? 'write' : 'read',
      name,
      isolation,
      attempt: retry?.attempt ?? 1,
      operation: retry?.operation,
      parent: this.enclosing[0]?.timeline?.unit.id,
    });
  }

  get tenant(): string | undefined {
    return this.request?.tenant;
  }

  get user(): User | undefined {
    return this.request?.user;
  }

  get registry(): Registry {
    return this.runtime.registry;
  }

  get ambit(): Ambit {
    return this.runtime.ambit;
  }

  get filters(): FilterHooks {
    return this.runtime.filters;
  }

  /** What a root must meet to be seen here, or `undefined` if no filter is on. */
  filterOf(model: EntityModel): Predicate | undefined {
    return this.filters.of(this, model);
  }

  abstract stateOf(scope: Scope): ScopeState;

  /** Throws unless a call from this scope may start now. */
  abstract admit(scope: Scope): void;

  /** The unit of work, for a call that needs one. */
  abstract writable(scope: Scope, action: string): UnitContext;

  /** Runs a load in its turn. `models` are the only classes that it reads, if that is known. */
  abstract reading<T>(
    scope: Scope,
    task: () => Promise<T>,
    models?: readonly EntityModel[],
  ): Promise<T>;

  /** Runs a select in its turn, once the database has the unit's changes to `models`, or to any. */
  abstract readingFlushed<T>(
    scope: Scope,
    task: () => Promise<T>,
    models?: readonly EntityModel[],
  ): Promise<T>;

  abstract query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
    keysOf?: EntityModel,
  ): Promise<QueryResult>;

  /** Runs the scope's own work, until it ends or is interrupted. */
  perform<T>(work: (uow: Unit) => T | Promise<T>): Promise<T> {
    let run = (): T | Promise<T> => this.enter(this.root, () => work(this.handle));
    for (const plugin of this.runtime.plugins)
      if (plugin.around) run = plugin.around.bind(plugin, this, run) as typeof run;
    const result = this.interrupt.race(run);
    const { incomplete } = this.registry;
    if (incomplete.length === 0) return result;
    return result.catch((error: unknown) => {
      explainUnsetMembers(error, incomplete);
      throw error;
    });
  }

  /** Loads from a store. Its caller holds the turn. */
  async load(store: Store, requests: readonly LoadRequest[]): Promise<(Loaded | undefined)[][]> {
    const { timeline } = this;
    const began = timeline ? performance.now() : 0;
    const results = await this.sessions.of(store).load(requests);
    requests.forEach((request, index) => {
      timeline?.load(store, request, results[index] ?? [], performance.now() - began);
      if (request.keys.length !== 1) return;
      const count = (this.singleLoads?.get(request.model) ?? 0) + 1;
      (this.singleLoads ??= new Map()).set(request.model, count);
      this.runtime.alarms.loadedAlone(this, request.model, count);
    });
    return results;
  }

  warn(warning: AmbitError): void {
    this.timeline?.warning(warning);
    this.runtime.warn(warning);
  }

  manager(store: Store): unknown {
    const managers = (this.managers ??= new Map<Store, unknown>());
    if (!managers.has(store)) {
      const manager = store.manager({
        session: () => this.sessions.of(store),
        query: async (text, values) => {
          this.filters.managerQuery(this, store, text);
          return this.query(scopeWithin(this), store, text, values);
        },
        nested: async (work, isolation) => this.transaction(scopeWithin(this), work, isolation),
      });
      managers.set(store, manager);
    }
    return managers.get(store);
  }

  /** What `manager.transaction` means here. */
  protected abstract transaction<T>(
    scope: Scope,
    work: () => Promise<T>,
    isolation: string | undefined,
  ): Promise<T>;

  protected get isEnclosed(): boolean {
    return this.enclosing.some((context) => context.kind === 'write');
  }

  /** The options that every session of this context has. */
  protected sessionBasics(
    store: Store,
  ): Pick<SessionOptions, 'interrupt' | 'enclosing' | 'tenant' | 'observer'> {
    // It must neither wait for a group's locks, nor store what a group has yet to commit.
    for (const { unit } of this.enclosing) unit?.settings.member?.leave();
    return {
      interrupt: this.interrupt,
      enclosing: () => this.enclosing.flatMap(({ sessions }) => sessions.existing(store) ?? []),
      tenant: () => this.tenant,
      observer: this.timeline?.observerOf(store),
    };
  }

  /** Call it when the context may have begun to hold a transaction. */
  protected watchTransaction(): void {
    if (!this.transactionWatch && this.sessions.anyPinned)
      this.transactionWatch = this.runtime.alarms.watchTransaction(this);
  }

  /** Runs hooks with no scope, but in the context's request. */
  outside<T>(work: () => T): T {
    return this.enter(undefined, work);
  }

  private enter<T>(scope: Scope | undefined, work: () => T): T {
    const { ambit } = this;
    // The request is set only if it differs, since the innermost one may be another Ambit's.
    return enter(
      ambit,
      scope,
      work,
      ambientRequest(ambit) === this.request ? undefined : this.request,
    );
  }

  close(): void {
    this.root.level.open = false;
    this.enclosing = [];
    clearTimeout(this.transactionWatch);
  }
}
