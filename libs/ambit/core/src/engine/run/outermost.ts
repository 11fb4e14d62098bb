import { setTimeout as sleep } from 'node:timers/promises';
import type { RetryPolicy, RunOptions } from '../../api/options.js';
import type { Unit } from '../../api/unit.js';
import { parseIsolation } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { Interrupt } from '../../base/interrupt.js';
import type { RootRow } from '../../port/store.js';
import { Originals } from '../../track/originals.js';
import type { Runtime } from '../unit/runtime.js';
import { UnitContext } from '../unit/unit-context.js';
import { commit, rollback } from './ending.js';
import { firstMember } from './first-member.js';
import { registerRunning } from './register-running.js';

export function retryPolicy({ retry = 0 }: RunOptions): Required<RetryPolicy> {
  const {
    retries,
    delay = 5,
    maxDelay = 1_000,
  } = typeof retry === 'number' ? ({ retries: retry } as RetryPolicy) : retry;
  return { retries, delay, maxDelay };
}

/** Runs `work` in a unit of its own and commits it, with a fresh unit for each attempt. */
export async function runOutermost<T>(
  runtime: Runtime,
  work: (uow: Unit) => T | Promise<T>,
  options: RunOptions,
): Promise<T> {
  const { retries, delay, maxDelay } = retryPolicy(options);
  const isolation = parseIsolation(options.isolation) ?? 'read-committed';
  const interrupt = new Interrupt();
  const leave = registerRunning(runtime, interrupt);
  const disarm = interrupt.own(options);
  const originals = retries > 0 ? new Originals() : undefined;
  let lockFirst: RootRow[] = [];
  let operation: number | undefined;
  try {
    let member = options.group ? firstMember(runtime, retries, isolation) : undefined;
    for (let attempt = 0, retried = 0; ; attempt++) {
      const unit = new UnitContext(runtime, interrupt, {
        name: options.name,
        retry: attempt > 0 ? { attempt: attempt + 1, operation } : undefined,
        isolation,
        lockTimeout: options.lockTimeout,
        lockFirst,
        mayRetry: retried < retries || member !== undefined,
        originals,
        member,
      });
      let wait: number | undefined;
      try {
        const result = await unit.perform(work);
        await commit(unit);
        return result;
      } catch (error) {
        await rollback(unit, error);
        const isConflict = isRetryable(error);
        if (member?.failed(isConflict ? unit.flusher.contended : undefined)) interrupt.check();
        else if (retried >= retries || !isConflict) throw error;
        else wait = Math.random() * Math.min(maxDelay, delay * 2 ** Math.min(retried++, 31));
      }
      originals?.restore();
      lockFirst = mayLockFirst(unit) ? lockFirst.concat(unit.flusher.contended) : [];
      member &&= runtime.groups?.member(member);
      operation = unit.timeline?.unit.operation;
      unit.timeline?.add({ type: 'retry', delay: wait ?? 0 });
      if (wait !== undefined) await backOff(wait, interrupt);
    }
  } finally {
    disarm();
    leave();
  }
}

/** Whether the next attempt may lock what this one tried to write, as soon as it reads. */
function mayLockFirst({ settings, sessions, runtime, usesNamedLocks }: UnitContext): boolean {
  // It would hold a row while it waits for a name, whose holder may want that row.
  if (usesNamedLocks) return false;
  // At a stricter level the lock would fix the snapshot before it waits, and then fail.
  if (settings.isolation !== 'read-committed') return false;
  // A coordinator takes the databases in one order. Locks in the order of the reads would deadlock.
  return sessions.count === 1 || !runtime.plugins.some((plugin) => plugin.coordinate);
}

function isRetryable(error: unknown): boolean {
  if (!(error instanceof AmbitError)) return false;
  if (error.code === 'ROLLBACK_ONLY') return isRetryable(error.cause);
  return (
    error.code === 'CONFLICT' && error.reason !== 'expected-version' && error.reason !== 'own-write'
  );
}

async function backOff(ms: number, interrupt: Interrupt): Promise<void> {
  const timer = new AbortController();
  try {
    await interrupt.race(() => sleep(ms, undefined, { signal: timer.signal }));
  } finally {
    timer.abort();
  }
}
