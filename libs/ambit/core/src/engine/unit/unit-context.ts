import type { Isolation } from '../../api/options.js';
import { ISOLATIONS, parseIsolation } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Interrupt } from '../../base/interrupt.js';
import { savepointOpen, scopeEnded } from '../../base/scope-errors.js';
import type { EntityModel, Inverse } from '../../model/model.js';
import { Sessions } from '../../port/sessions.js';
import type { QueryResult, RootRow, SqlStatement, Store } from '../../port/store.js';
import { hasPending } from '../../query/pending.js';
import type { Originals } from '../../track/originals.js';
import { Tracker } from '../../track/tracker.js';
import { UnitEvents } from '../events/unit-events.js';
import type { AddedStatement } from '../flush/flush-host.js';
import { Flusher } from '../flush/flusher.js';
import { resolveKeyed } from '../flush/resolve-keyed.js';
import { Watcher } from '../flush/watcher.js';
import { TrackingLoader } from '../load/tracking-loader.js';
import { Context, type ContextSettings, type ScopeState } from './context.js';
import { STATEMENTS, UnitFlushHooks } from './flush-hooks.js';
import type { GroupMember } from './group-hooks.js';
import { Hooks } from './hooks.js';
import { Journals } from './journals.js';
import type { Level } from './level.js';
import type { Request } from './request.js';
import type { Runtime } from './runtime.js';
import { runNested } from './savepoint.js';
import type { Scope } from './scope.js';
import { SideFilters } from './side-filters.js';

const ENCLOSED_LOCK_TIMEOUT = 2_000;
const SECOND_DATABASE_LOCK_TIMEOUT = 10_000;

export interface UnitSettings extends ContextSettings {
  readonly lockTimeout: number | undefined;
  readonly lockFirst: readonly RootRow[];
  readonly mayRetry: boolean;
  /** Shared by the attempts of an operation that has `retry`. */
  readonly originals?: Originals | undefined;
  /** Set if the unit may commit in a group. */
  readonly member?: GroupMember | undefined;
}

/** One attempt at one business operation: it ends in one commit or one rollback. */
export class UnitContext extends Context {
  readonly tracker: Tracker;
  readonly sessions: Sessions;
  readonly hooks: Hooks;
  readonly loader: TrackingLoader;
  readonly flusher: Flusher;
  readonly events: UnitEvents;
  readonly unit = this;
  readonly readSettings = undefined;
  readonly journals = new Journals();
  readonly sideFilters = new SideFilters(this);
  /** The innermost open savepoint, or the transaction. */
  top: Level = this.root.level;
  state: 'active' | 'committing' | 'ended' = 'active';
  /** The promises that were assigned to lazy relations, which the commit waits for. */
  expected: Promise<void>[] | undefined;
  usesNamedLocks = false;
  private warnedOfScans = false;

  constructor(
    runtime: Runtime,
    interrupt: Interrupt,
    readonly settings: UnitSettings,
  ) {
    super(runtime, interrupt, 'write', settings);
    this.tracker = new Tracker(runtime.tracking, this, settings.originals);
    this.hooks = new Hooks(runtime.warn);
    this.sessions = new Sessions((store) => {
      const lockTimeout = (): number | undefined =>
        settings.lockTimeout ?? this.safeLockTimeout(store);
      return {
        ...this.sessionBasics(store),
        readOnly: false,
        isolation: settings.isolation,
        get lockTimeout() {
          return lockTimeout();
        },
        lockFirst: settings.lockFirst.filter(({ model }) => this.registry.storeOf(model) === store),
      };
    }, settings.member);
    this.events = new UnitEvents(this, runtime.subscriptions, runtime.warn);
    this.flusher = new Flusher(this, new UnitFlushHooks(this, runtime.plugins), settings.mayRetry);
    this.loader = new TrackingLoader(this);
  }

  get inSavepoint(): boolean {
    return this.top !== this.root.level;
  }

  stateOf(scope: Scope): ScopeState {
    return this.isLive(scope) ? 'write' : 'ended';
  }

  stamp(model: EntityModel, aggregate: object): void {
    this.filters.stamp(this, model, aggregate);
  }

  includedSide(entity: object, inverse: Inverse): void {
    this.sideFilters.note(entity, inverse);
  }

  /** Refuses a scope that needs more isolation than this unit has. */
  checkIsolation(wanted: Isolation | undefined): void {
    const { isolation } = this.settings;
    if (!wanted || ISOLATIONS.indexOf(wanted) <= ISOLATIONS.indexOf(isolation)) return;
    throw new AmbitError(
      'SCOPE_MISMATCH',
      `A scope that needs ${wanted} isolation cannot join a unit at ${isolation}. Raise the ` +
        "isolation of the outermost scope, or use `propagation: 'requires-new'`.",
    );
  }

  /** Whether a scope can still take new calls. */
  isLive({ level, inCallback }: Scope): boolean {
    return level.open && (this.state === 'active' || (this.state === 'committing' && inCallback));
  }

  admit(scope: Scope): void {
    if (!this.isLive(scope)) throw scopeEnded();
    scope.throwIfDoomed();
    if (scope.level !== this.top) throw savepointOpen();
  }

  writable(scope: Scope): this {
    this.admit(scope);
    return this;
  }

  /** Runs a task that talks to a store, in its turn. Its failure dooms the scope's level. */
  exclusive<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    return this.inTurn(scope, () => this.dooming(scope, task));
  }

  reading<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    return this.exclusive(scope, task);
  }

  readingFlushed<T>(
    scope: Scope,
    task: () => Promise<T>,
    models?: readonly EntityModel[],
  ): Promise<T> {
    return this.exclusive(scope, async () => {
      await this.flushFor(scope, models);
      return task();
    });
  }

  /** As `readingFlushed`, for a read scope inside the unit. The task's failure dooms nothing. */
  readingForReader<T>(
    scope: Scope,
    task: () => Promise<T>,
    models?: readonly EntityModel[],
  ): Promise<T> {
    return this.inTurn(scope, async () => {
      await this.dooming(scope, () => this.flushFor(scope, models));
      return task();
    });
  }

  query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
    keysOf?: EntityModel,
  ): Promise<QueryResult> {
    return this.exclusive(scope, async () => {
      await this.flusher.flush(scope);
      const watcher = new Watcher(this, store);
      const { plugins } = this.runtime;
      const copied = keysOf ? plugins.flatMap((plugin) => plugin.copies?.() ?? []) : [];
      const { result, effects } = await this.sessions
        .of(store)
        .query(text, values, () => watcher.start(copied), keysOf);
      if (effects) watcher.note(effects);
      for (const { model } of (keysOf && effects) ?? [])
        for (const plugin of plugins) plugin.changed?.(this, model);
      return result;
    });
  }

  /** Adds a statement to the commit's own round trip. A savepoint's rollback takes it back. */
  addStatement(
    statement: SqlStatement,
    position: AddedStatement['position'],
    store: Store = this.registry.storeNamed(undefined),
  ): void {
    if (this.state === 'ended') throw scopeEnded();
    this.journals.of<AddedStatement>(STATEMENTS).push({ statement, position, store });
  }

  /** Goes on in another request, which must be for the same tenant. */
  moveTo(request: Request | undefined): void {
    if (!request || request === this.request) return;
    if (request.tenant !== this.tenant) {
      throw new AmbitError(
        'SCOPE_MISMATCH',
        'An open unit was used in a request for another tenant than the one that it was opened ' +
          'for. Open a unit for each tenant, inside its request.',
      );
    }
    this.request = request;
  }

  /** Gives a function that rewinds objects, events and journals to this moment. */
  mark(): () => void {
    const rewinds = [this.events.mark(), this.journals.mark(), this.tracker.mark()];
    return () => rewinds.forEach((rewind) => rewind());
  }

  protected transaction<T>(
    scope: Scope,
    work: () => Promise<T>,
    isolation: string | undefined,
  ): Promise<T> {
    this.checkIsolation(parseIsolation(isolation));
    return runNested(this, scope, work);
  }

  private async flushFor(scope: Scope, models: readonly EntityModel[] | undefined): Promise<void> {
    if (models && this.tracker.settings.lazyModels.length > 0 && !scope.inCallback)
      await scope.takeAssigned(this.tracker);
    if (models && this.tracker.settings.resolvesKeys && !scope.inCallback)
      await resolveKeyed(this.tracker, scope);
    if (!models || hasPending(this.tracker, models)) await this.flusher.flush(scope);
  }

  // No deadlock detector sees a wait on the unit's parent, or a cycle through two databases.
  private safeLockTimeout(store: Store): number | undefined {
    if (this.isEnclosed) return ENCLOSED_LOCK_TIMEOUT;
    if (this.registry.stores.length === 1) return undefined;
    const holdsAnother = this.sessions.pinnedStores().some((other) => other !== store);
    return holdsAnother ? SECOND_DATABASE_LOCK_TIMEOUT : undefined;
  }

  private inTurn<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    this.admit(scope);
    return scope.turns.take(async () => {
      if (this.state === 'ended') throw this.interrupt.error ?? scopeEnded();
      scope.throwIfDoomed();
      if (scope.level !== this.top) throw scope.level.open ? savepointOpen() : scopeEnded();
      const result = await task();
      this.watchTransaction();
      this.warnedOfScans ||= this.runtime.alarms.rescanned(this, this.tracker.effort);
      return result;
    });
  }

  private async dooming<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    try {
      return await task();
    } catch (error) {
      scope.level.doom(error);
      throw error;
    }
  }
}
