const ignore = (): void => undefined;

/** A queue that runs one task at a time, as a connection needs. A running task "holds the turn". */
export class Turns {
  private tail: Promise<unknown> = Promise.resolve();
  private waiting: { readonly owner: object; readonly task: unknown } | undefined;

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

  /** The owner's task that is last in line and has not begun, or else the one that `start` queues. */
  share<T>(owner: object, start: () => T): T {
    if (this.waiting?.owner !== owner) this.waiting = { task: start(), owner };
    return this.waiting.task as T;
  }

  /** Resolves once every task so far has ended. */
  idle(): Promise<unknown> {
    return this.tail;
  }
}
