import type { OpenOptions } from '../api/options.js';
import type { OpenUnit, Unit } from '../api/unit.js';
import { AmbitError } from '../errors/ambit-error.js';
import { scopeEnded } from '../errors/scope-errors.js';
import { UnitOfWork } from '../unit/unit-of-work.js';
import { ASYNC_DISPOSE } from './async-dispose.js';
import type { Runtime } from './context.js';
import { Interrupt } from './interrupt.js';
import { runJoined } from './join.js';
import { enter } from './scope.js';
import { checkOpenOptions, parseIsolation } from './validate-options.js';

const IDLE_TIMEOUT = 30_000;

/** The unit behind `ambit.open()`. */
export class Conversation implements OpenUnit {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  private readonly interrupt = new Interrupt();
  private readonly unit: UnitOfWork;
  private readonly disarm: () => void;
  private idleTimer: NodeJS.Timeout | undefined;
  private ending: Promise<void> | undefined;

  /** @param pinned The conversations that hold a connection, for `close` to roll back. */
  constructor(
    private readonly runtime: Runtime,
    private readonly options: OpenOptions,
    private readonly pinned: Set<OpenUnit>,
  ) {
    checkOpenOptions(options);
    runtime.admit()();
    this.unit = new UnitOfWork(runtime, this.interrupt, {
      isolation: parseIsolation(options.isolation) ?? 'read-committed',
      lockTimeout: options.lockTimeout,
      lockFirst: [],
    });
    this.disarm = this.interrupt.own(options);
    this.interrupt.listen((error) => void this.abandon(error));
    Object.defineProperty(this, ASYNC_DISPOSE, { value: () => this.rollback() });
  }

  async run<T>(work: (uow: Unit) => T | Promise<T>): Promise<T> {
    const { unit, interrupt, runtime } = this;
    interrupt.check();
    const leave = runtime.admit();
    clearTimeout(this.idleTimer);
    try {
      const step = (): T | Promise<T> => enter(runtime.ambit, unit.root, () => work(unit.handle));
      return await runJoined(unit, unit.root, () => interrupt.race(step));
    } finally {
      this.rest();
      leave();
    }
  }

  async commit(): Promise<void> {
    if (this.ending) throw this.interrupt.error ?? scopeEnded();
    const leave = this.runtime.admit();
    await this.end(() => this.unit.commit()).finally(leave);
  }

  rollback(): Promise<void> {
    return this.abandon(new AmbitError('SCOPE_ENDED', 'The unit was rolled back by its owner.'));
  }

  private async abandon(reason: AmbitError): Promise<void> {
    await (this.ending?.catch(() => undefined) ?? this.end(() => this.unit.rollback(reason)));
  }

  private end(finish: () => Promise<void>): Promise<void> {
    clearTimeout(this.idleTimer);
    return (this.ending = finish().finally(() => {
      this.disarm();
      this.pinned.delete(this);
    }));
  }

  private rest(): void {
    const { unit, options } = this;
    if (this.ending || unit.root.level.running > 0 || unit.sessions.pinnedStores().length === 0)
      return;
    const { idleTimeout = IDLE_TIMEOUT } = options;
    const reason = `An open unit held a connection for ${idleTimeout} ms between steps, and was rolled back.`;
    this.pinned.add(this);
    this.idleTimer = setTimeout(() => this.interrupt.fire(reason), idleTimeout).unref();
  }
}
