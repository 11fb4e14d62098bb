import type { CloseOptions } from '../../api/options.js';
import type { Lease, Pool, PoolOptions } from '../../api/pool.js';
import { checkOptionNames, checkWhole, invalidOption } from '../../api/validate-options.js';
import { AmbitError } from '../../base/ambit-error.js';
import { ASYNC_DISPOSE } from '../../base/async-dispose.js';
import { Interrupt } from '../../base/interrupt.js';
import { isObject } from '../../base/objects.js';
import { closeTimeout, endsWithin } from '../../engine/run/within-time.js';
import { PoolSlots, type Slot } from './pool-slots.js';

/**
 * Makes a pool that shares one client for each key, and closes it when nobody uses it.
 *
 * @example
 * ```ts
 * const carriers = createPool({ create: (host: string) => connect(host), max: 20 });
 * await ambit.run(async (uow) => (await uow.use(carriers, 'north')).book(parcel));
 * ```
 */
export function createPool<T, Key = string>(options: PoolOptions<T, Key>): Pool<T, Key> {
  const limits = ['max', 'idleTimeout', 'acquireTimeout'] as const;
  checkOptionNames(options, ['name', 'create', 'dispose', 'onWarning', ...limits]);
  if (typeof options.create !== 'function')
    throw invalidOption('create', options.create, 'a function');
  for (const name of limits) checkWhole(name, options[name], name === 'max' ? 1 : 0);
  return new KeyedPool(options);
}

class KeyedPool<T, Key> implements Pool<T, Key> {
  declare [Symbol.asyncDispose]: () => Promise<void>;
  readonly name: string;
  readonly #slots: PoolSlots<T, Key>;
  #closing: Promise<void> | undefined;

  constructor(options: PoolOptions<T, Key>) {
    this.name = options.name ?? 'keyed pool';
    this.#slots = new PoolSlots(this.name, options);
    Object.defineProperty(this, ASYNC_DISPOSE, { value: () => this.close() });
  }

  get size(): number {
    return this.#slots.size;
  }

  async acquire(key: Key, { signal }: { signal?: AbortSignal } = {}): Promise<Lease<T>> {
    if (key == null || isObject(key)) throw invalidOption('key', key, 'a string or a number');
    if (this.#closing) throw new AmbitError('CLOSED', `The ${this.name} has been closed.`);
    const interrupt = new Interrupt();
    const disarm = interrupt.arm({ signal });
    let slot: Slot<T, Key> | undefined;
    const release = (): void => {
      if (slot) this.#slots.release(slot);
      slot = undefined;
    };
    try {
      interrupt.check();
      const { client } = (slot = await this.#slots.take(key, interrupt));
      const lease = { client: await interrupt.race(() => client), release } as Lease<T>;
      return Object.assign(lease, { [ASYNC_DISPOSE]: async () => release() });
    } catch (error) {
      release();
      throw error;
    } finally {
      disarm();
    }
  }

  async create(_scope: unknown, key: Key): Promise<T> {
    return (await this.acquire(key)).client;
  }

  dispose(_client: unknown, key: Key): void {
    this.#slots.releaseKey(key);
  }

  async close(options: CloseOptions = {}): Promise<void> {
    const timeout = closeTimeout(options);
    await (this.#closing ??= this.#drain(timeout));
  }

  async #drain(timeout: number): Promise<void> {
    const drained = this.#slots.drain();
    if (!(await endsWithin(timeout, drained))) await this.#slots.closeBusy(timeout);
  }
}
