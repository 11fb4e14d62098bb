import { failureOf, gate, useStore } from '@ambit/testing/stores';
import { createPool } from 'ambit-uow';
import fc from 'fast-check';
import { entities } from './bank.js';

const tick = () => new Promise(setImmediate);

function counted(options: object = {}) {
  const state = {
    open: new Set<string>(),
    created: [] as string[],
    peak: 0,
    warnings: [] as string[],
  };
  const pool = createPool({
    async create(key: string) {
      if (state.open.has(key)) throw new Error(`${key} has two clients`);
      state.peak = Math.max(state.peak, state.open.add(key).size);
      state.created.push(key);
      await tick();
      return { key, closed: false };
    },
    async dispose(client) {
      client.closed = true;
      await tick();
      state.open.delete(client.key);
    },
    onWarning: ({ code }) => void state.warnings.push(code),
    ...options,
  });
  return { pool, state };
}

describe('a keyed pool', () => {
  const db = useStore('memory', { entities });

  it('makes one client for callers that come together', async () => {
    const { pool, state } = counted();
    const leases = await Promise.all(['a', 'a', 'b', 'a'].map((key) => pool.acquire(key)));
    expect(state.created).toEqual(['a', 'b']);
    expect(leases[0].client).toBe(leases[3].client);
  });

  it('closes a client after its last user and the idle time, however often a lease is released', async () => {
    const closed = gate();
    const { pool } = counted({
      idleTimeout: 1,
      dispose: (client: any) => closed.open(void (client.closed = true)),
    });
    const [first, second] = [await pool.acquire('a'), await pool.acquire('a')];
    first.release();
    first.release();
    await new Promise((resolve) => setTimeout(resolve, 5));
    expect(second.client.closed).toBe(false);
    second.release();
    expect(second.client.closed).toBe(false);
    await closed.opened;
  });

  it('makes room by closing the client that has been idle longest', async () => {
    const { pool, state } = counted({ max: 2 });
    for (const key of ['a', 'b', 'a', 'c']) (await pool.acquire(key)).release();
    expect([...state.open]).toEqual(['a', 'c']);
  });

  it('serves 1,000 keys within a cap of 20', async () => {
    const { pool, state } = counted({ max: 20 });
    const keys = Array.from({ length: 1_000 }, (_, index) => `tenant ${index}`);
    const visit = (key: string) => db.ambit.run(async (uow) => (await uow.use(pool, key)).key);
    expect(await Promise.all(keys.map(visit))).toEqual(keys);
    await pool.close();
    expect([state.peak, state.open.size, pool.size, state.warnings]).toEqual([20, 0, 0, []]);
  });

  it('never lends a closed client or passes its cap, in any order of use', () =>
    fc.assert(
      fc.asyncProperty(
        fc.array(fc.tuple(fc.constantFrom(...'abcde'), fc.nat(5), fc.nat(3)), { maxLength: 25 }),
        fc.integer({ min: 1, max: 3 }),
        fc.constantFrom(0, 30_000),
        async (uses, max, idleTimeout) => {
          const { pool, state } = counted({ max, idleTimeout });
          await Promise.all(
            uses.map(async ([key, wait, hold]) => {
              while (wait--) await tick();
              const { client, release } = await pool.acquire(key);
              while (hold--) await tick();
              expect(client).toEqual({ key, closed: false });
              release();
            }),
          );
          await pool.close();
          expect(state.peak).toBeLessThanOrEqual(max);
          expect(state.open.size).toBe(0);
        },
      ),
      { seed: 5, numRuns: 150 },
    ));

  it('names itself when it stays full, and lets a waiter give up', async () => {
    const { pool } = counted({ name: 'carrier pool', max: 1, acquireTimeout: 1 });
    const held = await pool.acquire('a');
    await expect(pool.acquire('b')).rejects.toThrow('All 1 clients of the carrier pool');
    const abort = new AbortController();
    const waiting = failureOf(pool.acquire('b', { signal: abort.signal }));
    abort.abort();
    expect((await waiting).code).toBe('TIMEOUT');
    held.release();
    await pool.close();
  });

  it('gives a failure to create to all who waited, and tries again for the next', async () => {
    let tries = 0;
    const pool = createPool({
      max: 1,
      create: async () => (++tries === 1 ? Promise.reject(new Error('down')) : tries),
    });
    const failures = await Promise.all([
      failureOf(pool.acquire('a')),
      failureOf(pool.acquire('a')),
    ]);
    expect(failures.map(({ message }) => message)).toEqual(['down', 'down']);
    expect((await pool.acquire('a')).client).toBe(2);
  });

  it('does not make a client inside the scope of its first user', async () => {
    const pool = createPool({ create: () => db.ambit.currentRequest() });
    const failure = await failureOf(db.ambit.request((request) => request.use(pool, 'a')));
    expect(failure.code).toBe('NO_SCOPE');
  });

  it('drains at close: it refuses new leases, and waits for the rest', async () => {
    const { pool, state } = counted({ max: 1 });
    const lease = await pool.acquire('a');
    const waiting = failureOf(pool.acquire('b'));
    const closing = pool.close();
    expect([(await waiting).code, (await failureOf(pool.acquire('a'))).code]).toEqual([
      'CLOSED',
      'CLOSED',
    ]);
    expect(lease.client.closed).toBe(false);
    lease.release();
    await closing;
    expect(state.open.size).toBe(0);
  });

  it('closes busy clients at the deadline, and reports a disposer that fails', async () => {
    const { pool, state } = counted({ dispose: () => Promise.reject(new Error('stuck')) });
    await pool.acquire('a');
    await pool.close({ timeout: 0 });
    expect([state.warnings, pool.size]).toEqual([['TIMEOUT', 'DISPOSE_FAILED'], 0]);
  });

  it('refuses a key that is missing or is an object', async () => {
    for (const key of [undefined, {}])
      expect((await failureOf(counted().pool.acquire(key as any))).code).toBe('INVALID_OPTION');
  });
});
