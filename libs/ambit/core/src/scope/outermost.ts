import { setTimeout as sleep } from 'node:timers/promises';
import type { RetryPolicy, RunOptions } from '../api/options.js';
import type { Unit } from '../api/unit.js';
import { AmbitError } from '../errors/ambit-error.js';
import type { RootRow } from '../store/store.js';
import { UnitOfWork } from '../unit/unit-of-work.js';
import type { Runtime } from './context.js';
import { Interrupt } from './interrupt.js';
import { enter } from './scope.js';
import { parseIsolation } from './validate-options.js';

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
  const leave = runtime.admit();
  const interrupt = new Interrupt();
  const disarm = interrupt.own(options);
  let lockFirst: RootRow[] = [];
  try {
    for (let attempt = 0; ; attempt++) {
      const unit = new UnitOfWork(runtime, interrupt, {
        isolation,
        lockTimeout: options.lockTimeout,
        lockFirst,
      });
      try {
        const result = await interrupt.race(() =>
          enter(runtime.ambit, unit.root, () => work(unit.handle)),
        );
        await unit.commit();
        return result;
      } catch (error) {
        await unit.rollback(error);
        if (attempt >= retries || !isRetryable(error)) throw error;
      }
      // At a stricter level the lock would fix the snapshot before it waits, and then fail.
      if (isolation === 'read-committed') lockFirst = lockFirst.concat(unit.flusher.contended);
      await backOff(Math.random() * Math.min(maxDelay, delay * 2 ** attempt), interrupt);
    }
  } finally {
    disarm();
    leave();
  }
}

function isRetryable(error: unknown): boolean {
  if (!(error instanceof AmbitError)) return false;
  if (error.code === 'ROLLBACK_ONLY') return isRetryable(error.cause);
  return error.code === 'CONFLICT' && error.reason !== 'expected-version';
}

async function backOff(ms: number, interrupt: Interrupt): Promise<void> {
  const timer = new AbortController();
  try {
    await interrupt.race(() => sleep(ms, undefined, { signal: timer.signal }));
  } finally {
    timer.abort();
  }
}
