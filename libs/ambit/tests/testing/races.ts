import { setTimeout as sleep } from 'node:timers/promises';
import type { TestStore } from './open-store.js';

/** A point in a test that one side waits at, until the other opens it. */
export function gate<T = void>(): { readonly opened: Promise<T>; open(value: T): void } {
  let open!: (value: T) => void;
  const opened = new Promise<T>((resolve) => (open = resolve));
  return { opened, open };
}

/** Gives a function that waits until it has been called `count` times. Later calls pass at once. */
export function barrier(count: number): () => Promise<void> {
  const { opened, open } = gate();
  return () => {
    if (--count === 0) open();
    return opened;
  };
}

/** What a promise rejects with. It is an error if it resolves. */
export async function failureOf(work: Promise<unknown>): Promise<any> {
  return work.then(
    () => Promise.reject(new Error('Expected a failure, but the work succeeded.')),
    (error: unknown) => error,
  );
}

/** Resolves once `count` transactions wait for a lock. */
export async function waitForLock(store: TestStore, count = 1): Promise<void> {
  // The memory store does no I/O, so whatever can run has run by the next turn of the event loop.
  if (store.kind === 'memory') return sleep(1);
  const waiting = `select pid from pg_stat_activity
    where datname = current_database() and wait_event_type = 'Lock'`;
  while ((await store.sql(waiting)).length < count) await sleep(5);
}
