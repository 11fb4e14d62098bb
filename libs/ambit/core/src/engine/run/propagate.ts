import type { Ambit } from '../../api/ambit.js';
import type { Deadline, ReadOptions, RunOptions } from '../../api/options.js';
import type { Unit } from '../../api/unit.js';
import { AmbitError } from '../../base/ambit-error.js';
import { noScope, readOnly, scopeEnded } from '../../base/scope-errors.js';
import type { UnitOfWork } from '../unit/unit-context.js';
import { Interrupt } from '../../base/interrupt.js';
import { checkIsolation, runJoined } from '../unit/join.js';
import { runNested } from '../unit/nested.js';
import { occupy } from './register-running.js';
import { retryPolicy, runOutermost } from './outermost.js';
import { Reader, type ReaderOptions } from '../unit/read-context.js';
import type { Runtime } from '../unit/runtime.js';
import { ambientScope, type Scope } from '../unit/scope.js';
import { checkReadOptions, checkRunOptions, parseIsolation } from '../../api/validate-options.js';

type Work<T> = (uow: Unit) => T | Promise<T>;

export type ScopeState = 'none' | 'write' | 'read' | 'ended';

function stateOf(scope: Scope | undefined): ScopeState {
  if (!scope || scope.context.kind === 'bare') return 'none';
  if (scope.context.kind === 'read') return scope.level.open ? 'read' : 'ended';
  return (scope.context as UnitOfWork).isLive(scope) ? 'write' : 'ended';
}

/** What kind of scope of this Ambit the caller is in. */
export function currentScopeState(ambit: Ambit): ScopeState {
  return stateOf(ambientScope(ambit));
}

/** The unit that the caller is in, if it is in a writing scope that has not ended. */
export function currentUnit(ambit: Ambit): UnitOfWork | undefined {
  const scope = ambientScope(ambit);
  return stateOf(scope) === 'write' ? (scope?.context as UnitOfWork) : undefined;
}

/** Opens a writing scope, as its propagation says. */
export async function run<T>(runtime: Runtime, work: Work<T>, options: RunOptions): Promise<T> {
  checkRunOptions(options);
  const { propagation = 'required' } = options;
  const scope = ambientScope(runtime.ambit);
  const state = stateOf(scope);
  const bare = (): Promise<T> => {
    warnIgnored(runtime, options, undefined);
    return runReader(runtime, work, options, {
      kind: 'bare',
      name: options.name,
      snapshot: false,
      host: undefined,
    });
  };

  if (propagation === 'requires-new') return runOutermost(runtime, work, options);
  if (propagation === 'not-supported') return bare();
  if (propagation === 'never') {
    if (state !== 'write') return bare();
    const message =
      "A scope with `propagation: 'never'` was opened inside a unit. Call it from outside.";
    throw new AmbitError('SCOPE_MISMATCH', message);
  }
  if (!scope || state === 'none') {
    if (propagation === 'mandatory') throw noScope("run a scope with `propagation: 'mandatory'`");
    return propagation === 'supports' ? bare() : runOutermost(runtime, work, options);
  }
  if (state === 'ended') throw scopeEnded();
  if (state === 'read') {
    if (propagation !== 'supports') throw readOnly('open a writing scope');
    return within(scope, work, options);
  }
  const unit = scope.context as UnitOfWork;
  checkIsolation(unit, parseIsolation(options.isolation));
  warnIgnored(runtime, options, unit);
  const inner = (): Promise<T> =>
    (propagation === 'nested' ? runNested : runJoined)(unit, scope, () =>
      within(scope, work, options),
    );
  return unit.timeline ? unit.timeline.scope(options.name, propagation, inner) : inner();
}

/** Opens a read scope, or joins the one that is open. */
export async function read<T>(runtime: Runtime, work: Work<T>, options: ReadOptions): Promise<T> {
  checkReadOptions(options);
  const { snapshot = false } = options;
  const lag = options.readYourWrites ? 'caught-up' : 'any';
  let replica: ReaderOptions['replica'] = options.replica ? lag : undefined;
  const scope = ambientScope(runtime.ambit);
  const state = stateOf(scope);
  let host: ReaderOptions['host'];
  if (scope && state === 'read') {
    const outer = (scope.context as Reader).options;
    const tooStale = outer.replica === 'any' && options.readYourWrites;
    if ((outer.snapshot || !snapshot) && !tooStale) return within(scope, work, options);
    host = outer.host;
  } else if (scope && state === 'write') {
    host = { unit: scope.context as UnitOfWork, scope };
  }
  if (host) replica = undefined;
  if (host && snapshot) checkIsolation(host.unit, 'repeatable-read');
  return runReader(runtime, work, options, {
    kind: 'read',
    name: options.name,
    snapshot,
    replica,
    host,
  });
}

async function runReader<T>(
  runtime: Runtime,
  work: Work<T>,
  deadline: Deadline,
  options: ReaderOptions,
): Promise<T> {
  const interrupt = options.host?.unit.interrupt ?? new Interrupt();
  const leave = occupy(runtime, interrupt);
  const disarm = options.host ? interrupt.arm(deadline) : interrupt.own(deadline);
  const reader = new Reader(runtime, interrupt, options);
  let failure: { error: unknown } | undefined;
  try {
    const perform = (): Promise<T> => reader.perform(work);
    return await (options.host?.unit.timeline?.scope(options.name, 'read', perform) ?? perform());
  } catch (error) {
    failure = { error };
    throw error;
  } finally {
    disarm();
    await reader.end(failure).finally(leave);
  }
}

/** Runs `work` in an open scope. Its deadline, if it passes, interrupts the whole of that. */
async function within<T>({ context }: Scope, work: Work<T>, deadline: Deadline): Promise<T> {
  if (deadline.timeout === undefined && !deadline.signal) return work(context.handle);
  const disarm = context.interrupt.arm(deadline);
  try {
    return await context.interrupt.race(() => work(context.handle));
  } finally {
    disarm();
  }
}

function warnIgnored(runtime: Runtime, options: RunOptions, unit: UnitOfWork | undefined): void {
  const { lockTimeout, isolation } = options;
  const ignored = [
    retryPolicy(options).retries > 0 && 'retry',
    lockTimeout !== undefined && lockTimeout !== unit?.settings.lockTimeout && 'lockTimeout',
    !unit && isolation !== undefined && 'isolation',
  ];
  for (const name of ignored.filter(Boolean)) {
    const message =
      `\`${name}\` has no effect on a scope that does not start a unit. Set it on the outermost ` +
      "scope, or use `propagation: 'requires-new'`.";
    runtime.warn(new AmbitError('OPTION_IGNORED', message));
  }
}
