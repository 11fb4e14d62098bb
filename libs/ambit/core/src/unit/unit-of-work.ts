import type { Isolation } from '../api/options.js';
import { AmbitError } from '../errors/ambit-error.js';
import {
  innerScopeRunning,
  rollbackOnly,
  savepointOpen,
  scopeEnded,
} from '../errors/scope-errors.js';
import { Flusher } from '../flush/flusher.js';
import { TrackingLoader } from '../load/tracking-loader.js';
import { Context, type Runtime } from '../scope/context.js';
import type { Interrupt } from '../scope/interrupt.js';
import { checkIsolation } from '../scope/join.js';
import { runNested } from '../scope/nested.js';
import { enter, type Level, type Scope } from '../scope/scope.js';
import { Sessions } from '../scope/sessions.js';
import { parseIsolation } from '../scope/validate-options.js';
import type { QueryResult, RootRow, Store } from '../store/store.js';
import { Tracker } from '../track/tracker.js';
import { Hooks } from './hooks.js';

// A unit beneath another can wait on a lock of its parent, which no deadlock detector can see.
const ENCLOSED_LOCK_TIMEOUT = 2_000;

export interface UnitSettings {
  readonly isolation: Isolation;
  readonly lockTimeout: number | undefined;
  readonly lockFirst: readonly RootRow[];
}

/** One attempt at one business operation: it ends in one commit or one rollback. */
export class UnitOfWork extends Context {
  readonly kind = 'write';
  readonly tracker: Tracker;
  readonly sessions: Sessions;
  readonly hooks: Hooks;
  readonly loader: TrackingLoader = new TrackingLoader(this);
  readonly flusher: Flusher = new Flusher(this);
  /** The innermost open savepoint, or the transaction. */
  top: Level = this.root.level;
  private state: 'active' | 'committing' | 'ended' = 'active';

  constructor(
    runtime: Runtime,
    interrupt: Interrupt,
    readonly settings: UnitSettings,
  ) {
    super(runtime, interrupt);
    this.tracker = new Tracker(runtime.strict);
    this.hooks = new Hooks((warning) => runtime.warn(warning));
    this.sessions = new Sessions((store) => ({
      readOnly: false,
      isolation: settings.isolation,
      lockTimeout: settings.lockTimeout ?? (this.isEnclosed ? ENCLOSED_LOCK_TIMEOUT : undefined),
      interrupt,
      lockFirst: settings.lockFirst.filter(({ model }) => this.registry.storeOf(model) === store),
      enclosing: () => this.enclosingSessions(store),
    }));
  }

  /** Whether a scope can still take new calls. */
  isLive({ level, inCallback }: Scope): boolean {
    return level.open && (this.state === 'active' || (this.state === 'committing' && inCallback));
  }

  admit(scope: Scope): void {
    if (!this.isLive(scope)) throw scopeEnded();
    this.throwIfDoomed(scope);
    if (scope.level !== this.top) throw savepointOpen();
  }

  throwIfDoomed({ level }: Scope): void {
    this.interrupt.check();
    if (level.failure) throw rollbackOnly(level.failure.error);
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

  /** Runs a read scope's task on this unit's flushed state. The task's failure dooms nothing. */
  lend<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    return this.inTurn(scope, async () => {
      await this.dooming(scope, () => this.flusher.flush(scope));
      return task();
    });
  }

  query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
  ): Promise<QueryResult> {
    return this.exclusive(scope, async () => {
      await this.flusher.flush(scope);
      return this.sessions.of(store).query(text, values, false);
    });
  }

  /** Commits, or rolls back and throws. */
  async commit(): Promise<void> {
    const { root } = this;
    if (this.state !== 'active') throw scopeEnded();
    this.state = 'committing';
    let settle: () => void;
    try {
      this.throwIfDoomed(root);
      if (root.level.running > 0) throw innerScopeRunning();
      settle = await root.turns.take(async () => {
        this.throwIfDoomed(root);
        return this.flusher.commit(root);
      });
    } catch (error) {
      await this.rollback(error);
      throw error;
    }
    try {
      settle();
    } catch (cause) {
      const message = 'The unit committed, but an object could not be given its stored values.';
      this.runtime.warn(new AmbitError('HOOK_FAILED', message, { cause }));
    }
    await this.end(true);
    await this.outside(() => this.hooks.committed());
  }

  async rollback(error: unknown): Promise<void> {
    if (this.state === 'ended') return;
    await this.end(false);
    // Neither kind of hook may act on an outcome that nobody knows.
    if (error instanceof AmbitError && error.code === 'COMMIT_UNKNOWN') return;
    await this.outside(() => this.hooks.rolledBack(error));
  }

  /** Runs hooks with no scope. */
  outside(work: () => Promise<void>): Promise<void> {
    return this.hooks.isEmpty ? Promise.resolve() : enter(this.runtime.ambit, undefined, work);
  }

  protected transaction<T>(
    scope: Scope,
    work: () => Promise<T>,
    isolation: string | undefined,
  ): Promise<T> {
    checkIsolation(this, parseIsolation(isolation));
    return runNested(this, scope, work);
  }

  private async end(committed: boolean): Promise<void> {
    this.state = 'ended';
    await this.root.turns.idle();
    await this.sessions.end();
    this.top.open = false;
    this.close();
    this.tracker.end(committed);
  }

  private inTurn<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    this.admit(scope);
    return scope.turns.take(async () => {
      if (this.state === 'ended') throw this.interrupt.error ?? scopeEnded();
      this.throwIfDoomed(scope);
      if (scope.level !== this.top) throw scope.level.open ? savepointOpen() : scopeEnded();
      return task();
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
