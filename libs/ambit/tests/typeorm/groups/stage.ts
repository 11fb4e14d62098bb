import { jest } from '@jest/globals';
import type { Ambit, Class, RunOptions, Unit } from 'ambit-uow';

export const GROUP = { retry: 1, group: true };

const RUNNING: any[] = [
  'Date',
  'nextTick',
  'queueMicrotask',
  'setImmediate',
  'setInterval',
  'clearInterval',
];

type Work = (uow: Unit) => unknown;

/** Stops the clock, so that no root cools and no turn runs out until a test says so. */
export function useStoppedClock(): void {
  beforeAll(() => {
    const real = setTimeout;
    jest.useFakeTimers({ doNotFake: RUNNING });
    const stopped = setTimeout;
    // The test proxy waits a millisecond for the rest of a burst.
    const either = (work: () => void, ms: number) => (ms <= 1 ? real : stopped)(work, ms);
    Object.assign(globalThis, { setTimeout: Object.assign(either, stopped) });
  });
  beforeEach(() => pass(1_000));
  afterAll(() => void jest.useRealTimers());
}

export function pass(ms: number): void {
  jest.advanceTimersByTime(ms);
}

/** Has two operations ask for the same locks, which makes those roots hot. */
export async function heat(ambit: Ambit, type: Class, ...ids: any[]): Promise<void> {
  const lock = () =>
    ambit.run(() => ambit.repository(type).getMany(ids, { lock: 'update' }), GROUP);
  await Promise.all([lock(), lock()]);
}

/** The result, or else the error's code or message. */
export function outcomeOf(work: Promise<unknown>): Promise<any> {
  return work.catch((error) => error.code ?? error.message);
}

/** Starts the works in one tick, so that those on a hot root form one group, in this order. */
export function together(ambit: Ambit, works: (Work | [Work, RunOptions])[]) {
  const runs = works.map(() => 0);
  const each = works.map((given, index) => {
    const [work, options] = Array.isArray(given) ? given : [given];
    const counted = (uow: Unit) => (runs[index]++, work(uow));
    return outcomeOf(ambit.run(counted, { ...GROUP, ...options }));
  });
  return Object.assign(Promise.all(each), { runs, each });
}

export const times = <T>(count: number, make: (index: number) => T): T[] =>
  Array.from({ length: count }, (_, index) => make(index));
