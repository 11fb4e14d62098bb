import { noScope, readOnly, scopeEnded } from '../../base/scope-errors.js';
import { FrozenLoader } from '../load/frozen-loader.js';
import type { EntityModel } from '../../model/model.js';
import type { QueryResult, SessionOptions, Store } from '../../port/store.js';
import type { UnitOfWork } from './unit-context.js';
import { Context } from './context.js';
import type { Interrupt } from '../../base/interrupt.js';
import type { Runtime } from './runtime.js';
import type { Scope } from './scope.js';
import { Sessions } from '../../port/sessions.js';

export interface ReaderOptions {
  /** `bare` is a writing scope that has no unit, by its propagation. */
  readonly kind: 'read' | 'bare';
  readonly name: string | undefined;
  readonly snapshot: boolean;
  readonly replica?: SessionOptions['replica'];
  /** The writing scope that it is inside, whose transaction and changes it sees. */
  readonly host: { readonly unit: UnitOfWork; readonly scope: Scope } | undefined;
}

/** What stands behind a read scope. */
export class Reader extends Context {
  readonly loader: FrozenLoader = new FrozenLoader(this);
  readonly sessions: Sessions;

  constructor(
    runtime: Runtime,
    interrupt: Interrupt,
    readonly options: ReaderOptions,
  ) {
    const isolation = options.snapshot ? 'repeatable-read' : 'read-committed';
    super(runtime, interrupt, options.kind, {
      name: options.name,
      isolation,
      host: options.host?.unit,
    });
    this.sessions =
      options.host?.unit.sessions ??
      new Sessions((store) => ({
        ...this.sessionBasics(store),
        readOnly: true,
        isolation,
        lockTimeout: undefined,
        lockFirst: [],
        replica: options.replica,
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

  reading<T>(scope: Scope, task: () => Promise<T>, models?: readonly EntityModel[]): Promise<T> {
    this.admit();
    const { host } = this.options;
    return scope.turns.take(async () => {
      if (host) return scope.inCallback ? task() : host.unit.lend(host.scope, task, models);
      const result = await task();
      this.watchTransaction();
      return result;
    });
  }

  async query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
  ): Promise<QueryResult> {
    return this.reading(scope, () => this.sessions.of(store).query(text, values, true));
  }

  async end(failure: { readonly error: unknown } | undefined): Promise<void> {
    this.root.level.open = false;
    await this.root.turns.idle();
    if (!this.options.host) await this.sessions.end();
    this.close();
    if (this.options.host) return;
    this.timeline?.end(failure ? 'failed' : 'read', failure?.error);
    await this.resources.dispose(!failure);
  }

  protected transaction<T>(_scope: Scope, work: () => Promise<T>): Promise<T> {
    return work();
  }
}
