import type { Interrupt } from '../../base/interrupt.js';
import { noScope, readOnly, scopeEnded } from '../../base/scope-errors.js';
import type { EntityModel } from '../../model/model.js';
import { Sessions } from '../../port/sessions.js';
import type { QueryResult, Session, SessionOptions, Store } from '../../port/store.js';
import { FrozenLoader } from '../load/frozen-loader.js';
import { Context, type ScopeState } from './context.js';
import type { Runtime } from './runtime.js';
import type { Scope } from './scope.js';
import type { UnitContext } from './unit-context.js';

export interface ReadSettings {
  readonly kind: 'read' | 'bare';
  readonly name: string | undefined;
  readonly snapshot: boolean;
  readonly replica?: SessionOptions['replica'];
  /** The writing scope that it is inside, whose transaction and changes it sees. */
  readonly host: { readonly unit: UnitContext; readonly scope: Scope } | undefined;
}

/** The context of a read scope, which tracks nothing. */
export class ReadContext extends Context {
  readonly loader: FrozenLoader = new FrozenLoader(this);
  readonly sessions: Sessions;
  readonly unit: UnitContext | undefined;

  constructor(
    runtime: Runtime,
    interrupt: Interrupt,
    readonly readSettings: ReadSettings,
  ) {
    const options = readSettings;
    const isolation = options.snapshot ? 'repeatable-read' : 'read-committed';
    super(runtime, interrupt, options.kind, {
      name: options.name,
      isolation,
      host: options.host?.unit,
    });
    this.unit = options.host?.unit;
    this.sessions =
      this.unit?.sessions ??
      new Sessions((store) => ({
        ...this.sessionBasics(store),
        readOnly: true,
        isolation,
        lockTimeout: undefined,
        lockFirst: [],
        replica: options.replica,
      }));
  }

  stateOf({ level }: Scope): ScopeState {
    if (this.kind === 'bare') return 'none';
    return level.open ? 'read' : 'ended';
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
    const { host } = this.readSettings;
    return scope.turns.take(async () => {
      if (host)
        return scope.inCallback ? task() : host.unit.readingForReader(host.scope, task, models);
      const result = await task();
      this.watchTransaction();
      return result;
    });
  }

  readingFlushed<T>(
    scope: Scope,
    task: () => Promise<T>,
    models?: readonly EntityModel[],
  ): Promise<T> {
    return this.reading(scope, task, models);
  }

  async query(
    scope: Scope,
    store: Store,
    text: string,
    values: readonly unknown[],
    keysOf?: EntityModel,
  ): Promise<QueryResult> {
    const ask = (): ReturnType<Session['query']> =>
      this.sessions.of(store).query(text, values, 'read-only', keysOf);
    return (await this.reading(scope, ask)).result;
  }

  async end(failure: { readonly error: unknown } | undefined): Promise<void> {
    this.root.level.open = false;
    await this.root.turns.idle();
    if (!this.unit) await this.sessions.end();
    this.close();
    if (this.unit) return;
    this.timeline?.end(failure ? 'failed' : 'read', failure?.error);
    await this.resources.dispose(!failure);
  }

  protected transaction<T>(_scope: Scope, work: () => Promise<T>): Promise<T> {
    return work();
  }
}
