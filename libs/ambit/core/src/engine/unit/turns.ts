import type { LoadBatch } from '../load/load-batch.js';

interface SharedLoad {
  readonly batch: LoadBatch;
  readonly done: Promise<void>;
}

const ignore = (): void => undefined;

/** Runs tasks one at a time, in the order given. */
export class Turns {
  private tail: Promise<unknown> = Promise.resolve();
  private waiting: (SharedLoad & { readonly owner: object }) | undefined;

  take<T>(task: () => Promise<T>): Promise<T> {
    this.waiting = undefined;
    const result = this.tail.then(() => {
      if (this.tail === settled) this.waiting = undefined;
      return task();
    });
    const settled = result.then(ignore, ignore);
    this.tail = settled;
    return result;
  }

  /** The load that is last in line and has not begun, or else a new one, which takes a turn. */
  sharedLoad(owner: object, start: () => SharedLoad): SharedLoad {
    if (this.waiting?.owner !== owner) this.waiting = { ...start(), owner };
    return this.waiting;
  }

  /** Resolves once every task so far has ended. */
  idle(): Promise<unknown> {
    return this.tail;
  }
}
