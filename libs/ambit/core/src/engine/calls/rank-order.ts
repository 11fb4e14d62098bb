interface Waiter {
  readonly rank: string;
  /** Lets its work begin, and resolves once that has ended. */
  run(): Promise<unknown>;
}

const gathering = new WeakMap<object, Waiter[]>();

/**
 * Runs the works that one owner starts together, as under `Promise.all`, one after another and by
 * rank. Units that want the same rows then take them in one order, and cannot deadlock on them.
 */
export function inRankOrder<T>(owner: object, rank: string, work: () => Promise<T>): Promise<T> {
  const waiters = gathering.get(owner) ?? gather(owner);
  let begin: () => void;
  const result = new Promise<void>((resolve) => (begin = resolve)).then(work);
  waiters.push({ rank, run: () => (begin(), result.catch(() => undefined)) });
  return result;
}

function gather(owner: object): Waiter[] {
  const waiters: Waiter[] = [];
  gathering.set(owner, waiters);
  void Promise.resolve().then(async () => {
    gathering.delete(owner);
    waiters.sort((a, b) => Number(a.rank > b.rank) - Number(a.rank < b.rank));
    for (const { run } of waiters) await run();
  });
  return waiters;
}
