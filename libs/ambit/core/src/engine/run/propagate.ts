import type { Ambit } from '../../api/ambit.js';
import type { ReadOptions, RunOptions } from '../../api/options.js';
import type { Unit } from '../../api/unit.js';
import { checkReadOptions, checkRunOptions, parseIsolation } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { Interrupt, type Deadline } from '../../base/interrupt.js';
import { noScope, readOnly, scopeEnded } from '../../base/scope-errors.js';
import { ambientScope } from '../unit/ambient.js';
import type { ScopeState } from '../unit/context.js';
import { ReadContext, type ReadSettings } from '../unit/read-context.js';
import type { Runtime } from '../unit/runtime.js';
import { runNested } from '../unit/savepoint.js';
import type { Scope } from '../unit/scope.js';
import type { UnitContext } from '../unit/unit-context.js';
import { runJoined } from './join.js';
import { retryPolicy, runOutermost } from './outermost.js';
import { registerRunning } from './register-running.js';

type Work<T> = (uow: Unit) => T | Promise<T>;

function stateOf(scope: Scope | undefined): ScopeState {
  return scope ? scope.context.stateOf(scope) : 'none';
}

/** What kind of scope of this Ambit the caller is in. */
export function currentScopeState(ambit: Ambit): ScopeState {
  return stateOf(ambientScope(ambit));
}

/** The unit that the caller is in, if it is in a writing scope that has not ended. */
export function currentUnit(ambit: Ambit): UnitContext | undefined {
  const scope = ambientScope(ambit);
  return stateOf(scope) === 'write' ? scope?.context.unit : undefined;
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
  const { unit } = scope.context;
  if (state === 'read' || !unit) {
    if (propagation !== 'supports') throw readOnly('open a writing scope');
    return within(scope, work, options);
  }
  unit.checkIsolation(parseIsolation(options.isolation));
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
  let replica: ReadSettings['replica'] = options.replica ? lag : undefined;
  const scope = ambientScope(runtime.ambit);
  const state = stateOf(scope);
  let host: ReadSettings['host'];
  const { unit, readSettings: outer } = scope?.context ?? {};
  if (scope && outer && state === 'read') {
    const tooStale = outer.replica === 'any' && options.readYourWrites;
    if ((outer.snapshot || !snapshot) && !tooStale) return within(scope, work, options);
    host = outer.host;
  } else if (scope && unit && state === 'write') {
    host = { unit, scope };
  }
  if (host) replica = undefined;
  if (host && snapshot) host.unit.checkIsolation('repeatable-read');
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
  options: ReadSettings,
): Promise<T> {
  const interrupt = options.host?.unit.interrupt ?? new Interrupt();
  const leave = registerRunning(runtime, interrupt);
  const disarm = options.host ? interrupt.arm(deadline) : interrupt.own(deadline);
  const reader = new ReadContext(runtime, interrupt, options);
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

function warnIgnored(runtime: Runtime, options: RunOptions, unit: UnitContext | undefined): void {
  const { lockTimeout, isolation } = options;
  const ignored = [
    retryPolicy(options).retries > 0 && 'retry',
    options.group && 'group',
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
