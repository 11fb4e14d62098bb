import { noScope, readOnly, scopeEnded } from '../errors/scope-errors.js';
import { FrozenLoader } from '../load/frozen-loader.js';
import type { QueryResult, Store } from '../store/store.js';
import type { UnitOfWork } from '../unit/unit-of-work.js';
import { Context, type Runtime } from './context.js';
import type { Interrupt } from './interrupt.js';
import type { Scope } from './scope.js';
import { Sessions } from './sessions.js';

export interface ReaderOptions {
  /** `bare` is a writing scope that has no unit, by its propagation. */
  readonly kind: 'read' | 'bare';
  readonly snapshot: boolean;
  /** The writing scope that it is inside, whose transaction and changes it sees. */
  readonly host: { readonly unit: UnitOfWork; readonly scope: Scope } | undefined;
}

/** What stands behind a read scope. */
export class Reader extends Context {
  readonly kind: 'read' | 'bare';
  readonly loader: FrozenLoader = new FrozenLoader(this);
  readonly sessions: Sessions;

  constructor(
    runtime: Runtime,
    interrupt: Interrupt,
    readonly options: ReaderOptions,
  ) {
    super(runtime, interrupt);
    this.kind = options.kind;
    this.sessions =
      options.host?.unit.sessions ??
      new Sessions((store) => ({
        readOnly: true,
        isolation: options.snapshot ? 'repeatable-read' : 'read-committed',
        lockTimeout: undefined,
        interrupt,
        lockFirst: [],
        enclosing: () => this.enclosingSessions(store),
      }));
  }

  admit(): void {
    if (!this.root.level.open) throw scopeEnded();
    this.interrupt.check();
  }

  writable(_scope: Scope, action: string): never {
    this.admit();
    throw this.kind === 'bare' ? noScope(action) : readOnly(action);
  }

  reading<T>(scope: Scope, task: () => Promise<T>): Promise<T> {
    this.admit();
    const { host } = this.options;
    return scope.turns.take(() =>
      host && !scope.inCallback ? host.unit.lend(host.scope, task) : task(),
    );
  }

  async query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
  ): Promise<QueryResult> {
    return this.reading(scope, () => this.sessions.of(store).query(text, values, true));
  }

  async end(): Promise<void> {
    this.root.level.open = false;
    await this.root.turns.idle();
    if (!this.options.host) await this.sessions.end();
    this.close();
  }

  protected transaction<T>(_scope: Scope, work: () => Promise<T>): Promise<T> {
    return work();
  }
}
