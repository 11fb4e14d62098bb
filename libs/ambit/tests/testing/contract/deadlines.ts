import { getEventListeners } from 'node:events';
import type { Shop } from '../shop-store.js';
import { failureOf, gate, waitForLock } from '../stores.js';

export function deadlines(shop: Shop): void {
  const { run, stock, take } = shop;
  const forEver = new Promise(() => undefined);

  it('ends a unit that runs past its time-out, and refuses its later calls', async () => {
    const over = gate();
    const late = gate<any>();
    const slow = run(
      async (uow) => {
        void failureOf(over.opened.then(() => take('b'))).then(late.open);
        await take('a');
        await uow.flush();
        await forEver;
      },
      { timeout: 50 },
    );
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
    over.open();
    expect((await late.opened).code).toBe('SCOPE_ENDED');
    expect(await stock('a', 'b')).toEqual([10, 10]);
  });

  it('does not commit after an abort, and gives its reason as the cause', async () => {
    const abort = new AbortController();
    const work = () => take('a').then(() => abort.abort('gone'));
    await expect(run(work, { signal: abort.signal })).rejects.toMatchObject({
      code: 'TIMEOUT',
      cause: 'gone',
    });
    expect(await stock('a')).toEqual([10]);
  });

  it('runs nothing for a signal that is already aborted', async () => {
    let ran = false;
    const aborted = run(() => (ran = true), { signal: AbortSignal.abort() });
    await expect(aborted).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(ran).toBe(false);
  });

  it('reports a commit that an abort came too late for, and lets go of the signal', async () => {
    const abort = new AbortController();
    const { signal } = abort;
    await run((uow) => take('a').then(() => uow.afterCommit(() => abort.abort())), { signal });
    expect(await stock('a')).toEqual([9]);
    expect(getEventListeners(signal, 'abort')).toEqual([]);
  });

  it('ends the whole unit when a joined scope runs out of time', async () => {
    const outer = run(async () => {
      await take('a');
      await failureOf(run(() => forEver, { timeout: 5 }));
    });
    await expect(outer).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await stock('a')).toEqual([10]);
  });

  it('ends a read scope that runs past its time-out', async () => {
    const slow = shop.ambit.read(() => forEver, { timeout: 5 });
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
  });

  const whileLocked = async (work: () => Promise<void>) => {
    await using holder = shop.ambit.open();
    await holder.run(() => shop.products.get('b', { lock: 'update' }));
    await work();
    await holder.commit();
    // This waits for any commit that was left behind the lock.
    await run(() => shop.products.getMany(['a', 'b'], { lock: 'update' }));
    expect(await stock('a', 'b')).toEqual([10, 10]);
  };
  const takeBoth = () => Promise.all([take('a'), take('b')]);

  shop.itWithConnections('never writes a commit that timed out behind a lock', () =>
    whileLocked(async () => {
      await expect(run(takeBoth, { timeout: 150 })).rejects.toMatchObject({ code: 'TIMEOUT' });
    }),
  );

  shop.itWithConnections('never writes a commit that was aborted behind a lock', () =>
    whileLocked(async () => {
      const abort = new AbortController();
      const failure = failureOf(run(takeBoth, { signal: abort.signal }));
      await waitForLock(shop.db);
      abort.abort();
      expect((await failure).code).toBe('TIMEOUT');
    }),
  );
}
