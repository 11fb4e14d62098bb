import { AmbitError } from './ambit-error.js';

export interface Deadline {
  /** The time allowed, in ms, for all attempts together. */
  readonly timeout?: number;
  readonly signal?: AbortSignal | undefined;
}

/** Tells a unit, and the statement that it is running, that its time is up. */
export class Interrupt {
  /** Set once it has fired. */
  error: AmbitError | undefined;
  private expiry: number | undefined;
  private readonly listeners = new Set<(error: AmbitError) => void>();

  /** The ms left of the outermost time-out, if there is one. */
  get remaining(): number | undefined {
    return this.expiry === undefined
      ? undefined
      : Math.max(1, Math.ceil(this.expiry - performance.now()));
  }

  /** Arms the deadline of the scope that owns this interrupt. Gives a function that disarms it. */
  own(deadline: Deadline): () => void {
    if (deadline.timeout !== undefined) this.expiry = performance.now() + deadline.timeout;
    return this.arm(deadline);
  }

  arm({ timeout, signal }: Deadline): () => void {
    const abort = (): void => this.fire('The scope was aborted by its signal.', signal?.reason);
    if (signal?.aborted) abort();
    signal?.addEventListener('abort', abort);
    const timer =
      timeout === undefined
        ? undefined
        : setTimeout(() => this.fire(`The scope ran past its time-out of ${timeout} ms.`), timeout);
    return () => {
      clearTimeout(timer);
      signal?.removeEventListener('abort', abort);
    };
  }

  fire(reason: string, cause?: unknown): void {
    this.fail(new AmbitError('TIMEOUT', `${reason} Nothing was written.`, { cause }));
  }

  evict(): void {
    this.fire('The scope was still running when the time-out of `close` passed.');
  }

  fail(error: AmbitError): void {
    if (this.error) return;
    this.error = error;
    for (const listener of [...this.listeners]) listener(error);
  }

  /** Throws if it has fired, or if it is due and busy code has kept the timer from running. */
  check(): void {
    if (this.expiry !== undefined && performance.now() >= this.expiry) {
      this.fire('The scope ran past its time-out.');
    }
    if (this.error) throw this.error;
  }

  /** Gives a function that stops listening. */
  listen(listener: (error: AmbitError) => void): () => void {
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** The result of `work`, unless the interrupt fires first. */
  race<T>(work: () => T | Promise<T>): Promise<T> {
    return new Promise<T>((resolve, reject) => {
      this.check();
      const stop = this.listen(reject);
      void (async (): Promise<T> => work())().then(resolve, reject).then(stop);
    });
  }
}
