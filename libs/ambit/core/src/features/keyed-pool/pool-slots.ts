import type { PoolOptions } from '../../api/pool.js';
import { AmbitError } from '../../base/ambit-error.js';
import type { Interrupt } from '../../base/interrupt.js';
import { reporting, warningsTo, type Warn } from '../../base/report.js';
import { disposeOf } from '../../engine/resources/dispose.js';
import { detached } from '../../engine/unit/ambient.js';

export interface Slot<T, Key> {
  readonly key: Key;
  readonly client: Promise<T>;
  users: number;
  timer?: NodeJS.Timeout;
  closing?: Promise<void>;
}

interface Waiter<T, Key> {
  readonly key: Key;
  settle(outcome: Slot<T, Key> | AmbitError): void;
}

/** The clients of a keyed pool, and the line of callers that wait for room. */
export class PoolSlots<T, Key> {
  /** A slot stays here until its client has closed, so that one key never has two. */
  private readonly slots = new Map<Key, Slot<T, Key>>();
  /** Longest idle first. */
  private readonly idle = new Set<Slot<T, Key>>();
  private readonly waiters = new Set<Waiter<T, Key>>();
  private readonly max: number;
  private readonly warn: Warn;
  private closing = 0;
  private onEmpty: (() => void) | undefined;

  constructor(
    private readonly name: string,
    private readonly options: PoolOptions<T, Key>,
  ) {
    this.max = options.max ?? 100;
    this.warn = warningsTo(options.onWarning);
  }

  get size(): number {
    return this.slots.size;
  }

  take(key: Key, interrupt: Interrupt): Slot<T, Key> | Promise<Slot<T, Key>> {
    return this.claim(key) ?? this.wait(key, interrupt);
  }

  release(slot: Slot<T, Key>): void {
    if (--slot.users > 0 || slot.closing) return;
    const { idleTimeout = 30_000 } = this.options;
    if (this.onEmpty || idleTimeout === 0) return this.retire(slot);
    this.idle.add(slot);
    slot.timer = detached(() => setTimeout(() => this.retire(slot), idleTimeout).unref());
    this.makeRoom();
  }

  releaseKey(key: Key): void {
    const slot = this.slots.get(key);
    if (slot) this.release(slot);
  }

  /** Resolves once every client has lost its users and closed. */
  drain(): Promise<void> {
    return new Promise((resolve) => {
      this.onEmpty = resolve;
      const closed = new AmbitError('CLOSED', `The ${this.name} has been closed.`);
      for (const waiter of this.waiters) waiter.settle(closed);
      for (const slot of this.idle) this.retire(slot);
      if (this.slots.size === 0) resolve();
    });
  }

  async closeBusy(waited: number): Promise<void> {
    const slots = [...this.slots.values()];
    const message = `After ${waited} ms the ${this.name} still had ${slots.length} clients in use, and closed them.`;
    this.warn(new AmbitError('TIMEOUT', message));
    for (const slot of slots) this.retire(slot);
    await Promise.all(slots.map((slot) => slot.closing));
  }

  private claim(key: Key): Slot<T, Key> | undefined {
    const slot = this.slots.get(key) ?? (this.slots.size < this.max ? this.open(key) : undefined);
    if (!slot || slot.closing) return undefined;
    clearTimeout(slot.timer);
    this.idle.delete(slot);
    slot.users++;
    return slot;
  }

  private open(key: Key): Slot<T, Key> {
    // A shared client's sockets and timers must not inherit the scope of its first user.
    const slot = { key, users: 0, client: detached(async () => this.options.create(key)) };
    this.slots.set(key, slot);
    slot.client.catch(() => this.retire(slot));
    return slot;
  }

  private wait(key: Key, interrupt: Interrupt): Promise<Slot<T, Key>> {
    const { acquireTimeout = 10_000 } = this.options;
    return new Promise((resolve, reject) => {
      const settle: Waiter<T, Key>['settle'] = (outcome) => {
        clearTimeout(timer);
        stop();
        this.waiters.delete(waiter);
        if (outcome instanceof AmbitError) reject(outcome);
        else resolve(outcome);
      };
      const waiter = { key, settle };
      const timer = setTimeout(() => settle(this.exhausted(acquireTimeout)), acquireTimeout);
      const stop = interrupt.listen(settle);
      this.waiters.add(waiter);
      this.makeRoom();
    });
  }

  /** Closes an idle client for each waiting key that no closing one will make room for. */
  private makeRoom(): void {
    const keys = new Set<Key>();
    for (const { key } of this.waiters) {
      const [oldest] = this.idle;
      if (!oldest) return;
      if (keys.add(key).size > this.closing) this.retire(oldest);
    }
  }

  private retire(slot: Slot<T, Key>): void {
    if (slot.closing) return;
    clearTimeout(slot.timer);
    this.idle.delete(slot);
    this.closing++;
    const { options } = this;
    const dispose = (client: T): Promise<void> =>
      reporting(this.warn, 'DISPOSE_FAILED', `A client of the ${this.name} failed to close`, () =>
        options.dispose ? options.dispose(client, slot.key) : disposeOf(client),
      );
    slot.closing = slot.client.then(dispose, () => undefined).then(() => this.vacate(slot));
  }

  private vacate(slot: Slot<T, Key>): void {
    this.closing--;
    this.slots.delete(slot.key);
    for (const waiter of this.waiters) {
      const claimed = this.claim(waiter.key);
      if (claimed) waiter.settle(claimed);
    }
    this.makeRoom();
    if (this.slots.size === 0) this.onEmpty?.();
  }

  private exhausted(ms: number): AmbitError {
    return new AmbitError(
      'POOL_EXHAUSTED',
      `All ${this.max} clients of the ${this.name} stayed in use for ${ms} ms. Raise its limit, ` +
        'or look for a lease that is never released.',
    );
  }
}
