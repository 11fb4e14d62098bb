import type { Ambit } from '../api/ambit.js';
import type { Unit } from '../api/unit.js';
import type { AmbitError } from '../errors/ambit-error.js';
import type { Loader } from '../load/loader.js';
import type { Registry } from '../store/registry.js';
import type { QueryResult, Session, Store } from '../store/store.js';
import { UnitHandle } from '../unit/unit-handle.js';
import type { UnitOfWork } from '../unit/unit-of-work.js';
import type { Interrupt } from './interrupt.js';
import { enclosingScopes, enter, Level, scopeWithin, type Scope } from './scope.js';
import type { Sessions } from './sessions.js';
import { Turns } from './turns.js';

/** What the scopes of one Ambit share. */
export interface Runtime {
  readonly ambit: Ambit;
  readonly registry: Registry;
  readonly strict: boolean;
  warn(warning: AmbitError): void;
  /** Counts a scope that `close` must wait for. Gives the function that ends the count. */
  admit(): () => void;
}

/** What stands behind a scope: a unit of work, or the reader of a read scope. */
export abstract class Context {
  abstract readonly kind: 'write' | 'read' | 'bare';
  abstract readonly loader: Loader;
  abstract readonly sessions: Sessions;
  readonly root: Scope = {
    context: this,
    level: new Level(),
    turns: new Turns(),
    inCallback: false,
  };
  readonly handle: Unit = new UnitHandle(this);
  private enclosing = enclosingScopes().map((scope) => scope.context);
  private managers: Map<Store, unknown> | undefined;

  constructor(
    readonly runtime: Runtime,
    readonly interrupt: Interrupt,
  ) {}

  get registry(): Registry {
    return this.runtime.registry;
  }

  /** Throws unless a call from this scope may start now. */
  abstract admit(scope: Scope): void;

  /** The unit of work, for a call that needs one. */
  abstract writable(scope: Scope, action: string): UnitOfWork;

  /** Runs a load in its turn. */
  abstract reading<T>(scope: Scope, task: () => Promise<T>): Promise<T>;

  abstract query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
  ): Promise<QueryResult>;

  manager(store: Store): unknown {
    const managers = (this.managers ??= new Map<Store, unknown>());
    if (!managers.has(store)) {
      const manager = store.manager({
        query: async (text, values) => this.query(scopeWithin(this), store, text, values),
        nested: async (work, isolation) => this.transaction(scopeWithin(this), work, isolation),
      });
      managers.set(store, manager);
    }
    return managers.get(store);
  }

  /** Runs user code from inside a turn, so that its own calls do not wait for that turn. */
  async callBack<T>(scope: Scope, work: (inner: Scope) => Promise<T>): Promise<T> {
    const inner = { ...scope, turns: new Turns(), inCallback: true };
    try {
      return await enter(this.runtime.ambit, inner, () => work(inner));
    } finally {
      await inner.turns.idle();
      // What the callback left running must queue with everything else from now on.
      Object.assign(inner, { turns: scope.turns, inCallback: scope.inCallback });
    }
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

  protected enclosingSessions(store: Store): Session[] {
    return this.enclosing.flatMap((context) => context.sessions.existing(store) ?? []);
  }

  protected close(): void {
    this.root.level.open = false;
    this.enclosing = [];
  }
}
