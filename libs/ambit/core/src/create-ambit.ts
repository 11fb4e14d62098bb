import type { Id, Repository } from 'ambit-uow/domain';
import type { Ambit, AmbitOptions } from './api/ambit.js';
import type { OpenOptions, ReadOptions, RunOptions } from './api/options.js';
import type { Class, OpenUnit, Unit } from './api/unit.js';
import { AmbitError } from './errors/ambit-error.js';
import { noScope, scopeEnded } from './errors/scope-errors.js';
import { ASYNC_DISPOSE } from './scope/async-dispose.js';
import type { Runtime } from './scope/context.js';
import { Conversation } from './scope/conversation.js';
import { Gate } from './scope/gate.js';
import { currentScopeState, read, run } from './scope/propagate.js';
import { ambientScope } from './scope/scope.js';
import { liveAmbits } from './scope/unit-of-work-decorator.js';
import { checkOptionNames, checkRunOptions, invalidOption } from './scope/validate-options.js';
import { Registry } from './store/registry.js';
import type { Store, StoreFactory } from './store/store.js';
import { AmbientRepository } from './unit/ambient-repository.js';

/** Connects to the databases and checks their mappings. */
export async function createAmbit(options: AmbitOptions): Promise<Ambit> {
  checkOptionNames(options, ['databases', 'strict', 'onWarning']);
  const databases = Object.entries(options.databases ?? {}) as [string, StoreFactory | undefined][];
  if (
    databases.length === 0 ||
    databases.some(([, database]) => typeof database?.open !== 'function')
  ) {
    throw invalidOption(
      'databases',
      databases.map(([name]) => name),
      'an object such as { main: postgres(…) }',
    );
  }
  const warn = (warning: AmbitError): void => {
    try {
      if (options.onWarning) return options.onWarning(warning);
    } catch {
      // The warning still gets out, below.
    }
    process.emitWarning(warning.message, { type: 'AmbitWarning', code: warning.code });
  };
  const stores = new Map<string, Store>();
  try {
    for (const [name, database] of databases)
      stores.set(name, await (database as StoreFactory).open(warn));
    return new AmbitInstance(new Registry(stores), options.strict ?? false, warn);
  } catch (error) {
    await Promise.allSettled([...stores.values()].map((store) => store.close()));
    throw error;
  }
}

class AmbitInstance implements Ambit {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  readonly #runtime: Runtime;
  readonly #gate = new Gate(this);
  readonly #conversations = new Set<OpenUnit>();
  #closing: Promise<void> | undefined;

  constructor(registry: Registry, strict: boolean, warn: Runtime['warn']) {
    this.#runtime = { ambit: this, registry, strict, warn, admit: () => this.#gate.admit() };
    Object.defineProperty(this, ASYNC_DISPOSE, { value: () => this.close() });
    liveAmbits.add(this);
  }

  repository<T extends object, Key extends Id = Id>(type: Class<T>): Repository<T, Key> {
    return new AmbientRepository<T, Key>(this.#runtime, this.#runtime.registry.rootModel(type));
  }

  run<T>(work: (uow: Unit) => T | Promise<T>, options: RunOptions = {}): Promise<T> {
    return run(this.#runtime, work, options);
  }

  read<T>(work: (uow: Unit) => T | Promise<T>, options: ReadOptions = {}): Promise<T> {
    return read(this.#runtime, work, options);
  }

  open(options: OpenOptions = {}): OpenUnit {
    return new Conversation(this.#runtime, options, this.#conversations);
  }

  current(): Unit {
    const state = currentScopeState(this);
    const scope = ambientScope(this);
    if (!scope || state === 'none') throw noScope('give the current unit');
    if (state === 'ended') throw scopeEnded();
    return scope.context.handle;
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

  async close(): Promise<void> {
    if (this.#gate.isInside) {
      throw new AmbitError(
        'SCOPE_BUSY',
        '`close` would wait for the scope that called it. Call it from outside.',
      );
    }
    await (this.#closing ??= this.#shutDown());
  }

  async #shutDown(): Promise<void> {
    liveAmbits.delete(this);
    await this.#gate.close();
    await Promise.all([...this.#conversations].map((conversation) => conversation.rollback()));
    await Promise.all(this.#runtime.registry.stores.map((store) => store.close()));
  }
}
