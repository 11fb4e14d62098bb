import type { OpenOptions } from '../../api/options.js';
import type { Unit } from '../../api/unit.js';
import { checkOpenOptions, parseIsolation } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { Interrupt } from '../../base/interrupt.js';
import { scopeEnded } from '../../base/scope-errors.js';
import type { Origin } from '../resources/origin.js';
import { ambientRequest } from '../unit/ambient.js';
import type { Runtime } from '../unit/runtime.js';
import { UnitContext } from '../unit/unit-context.js';
import { commit, rollback } from './ending.js';
import { runJoined } from './join.js';
import { registerRunning } from './register-running.js';

const IDLE_TIMEOUT = 30_000;

/** The unit behind `ambit.open()`. */
export class Conversation {
  private readonly interrupt = new Interrupt();
  private readonly unit: UnitContext;
  private readonly disarm: () => void;
  private idleTimer: NodeJS.Timeout | undefined;
  private ending: Promise<void> | undefined;
  private calls = 0;

  constructor(
    private readonly runtime: Runtime,
    private readonly options: OpenOptions,
    private readonly origin: Origin,
    private readonly onEnd: () => void,
  ) {
    checkOpenOptions(options);
    runtime.running.check();
    this.unit = new UnitContext(runtime, this.interrupt, {
      name: options.name,
      isolation: parseIsolation(options.isolation) ?? 'read-committed',
      lockTimeout: options.lockTimeout,
      lockFirst: [],
      mayRetry: false,
    });
    this.disarm = this.interrupt.own(options);
    this.interrupt.listen((error) => void this.rollback(error));
  }

  async run<T>(work: (uow: Unit) => T | Promise<T>): Promise<T> {
    const { unit } = this;
    this.interrupt.check();
    const leave = this.resume();
    try {
      return await runJoined(unit, unit.root, () => unit.perform(work));
    } finally {
      leave();
    }
  }

  async commit(): Promise<void> {
    if (this.ending) throw this.interrupt.error ?? scopeEnded();
    const leave = this.resume();
    await this.end(() => commit(this.unit)).finally(leave);
  }

  async rollback(
    reason = new AmbitError('SCOPE_ENDED', 'The unit was rolled back by its owner.'),
  ): Promise<void> {
    await (this.ending?.catch(() => undefined) ?? this.end(() => rollback(this.unit, reason)));
  }

  /** Rolls back for an owner that did not finish, and says so. */
  async abandon(what: string): Promise<void> {
    if (this.ending || this.calls > 0) return;
    await this.rollback(this.report(what));
  }

  private report(what: string): AmbitError {
    const warning = new AmbitError(
      'UNFINISHED_UNIT',
      `A unit from \`ambit.open()\` ${what}, and was rolled back. End it with \`commit\`, ` +
        `\`rollback\` or \`await using\`. It was opened:\n${this.origin.describe()}`,
    );
    this.unit.warn(warning);
    return warning;
  }

  /** Each step may come in a request of its own. Gives the function that ends the step. */
  private resume(): () => void {
    const { runtime, unit } = this;
    unit.moveTo(ambientRequest(runtime.ambit));
    const leave = registerRunning(runtime, this.interrupt);
    clearTimeout(this.idleTimer);
    this.calls++;
    return () => {
      if (--this.calls === 0) this.rest();
      leave();
    };
  }

  private end(finish: () => Promise<void>): Promise<void> {
    clearTimeout(this.idleTimer);
    return (this.ending = finish().finally(() => {
      this.disarm();
      this.onEnd();
    }));
  }

  private rest(): void {
    if (this.ending || !this.unit.sessions.anyPinned) return;
    const { idleTimeout = IDLE_TIMEOUT } = this.options;
    const what = `held a connection for ${idleTimeout} ms between steps`;
    this.idleTimer = setTimeout(() => {
      this.report(what);
      this.interrupt.fire(`An open unit ${what}, and was rolled back.`);
    }, idleTimeout).unref();
  }
}
