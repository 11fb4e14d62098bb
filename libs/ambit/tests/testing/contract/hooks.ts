import type { Shop } from '../shop-store.js';
import { failureOf } from '../stores.js';

export function hooks(shop: Shop): void {
  const { run, stock, take } = shop;
  const boom = new Error('boom');

  it('runs after-commit hooks in order, once the outermost scope has committed', async () => {
    const seen: unknown[] = [];
    await run(async (uow) => {
      await take('a');
      await run((inner) => inner.afterCommit(async () => seen.push(await stock('a'))));
      uow.afterCommit(() => seen.push('second'));
      uow.afterRollback(() => seen.push('rollback'));
      seen.push('work');
    });
    expect(seen).toEqual(['work', [9], 'second']);
  });

  it('runs the hooks of a unit that wrote nothing', async () => {
    let ran = false;
    await run((uow) => uow.afterCommit(() => (ran = true)));
    expect(ran).toBe(true);
  });

  it('runs a hook outside any scope, where it can start a unit', async () => {
    await run((uow) =>
      uow.afterCommit(async () => {
        expect((await failureOf(take('a'))).code).toBe('NO_SCOPE');
        await run(() => take('a'));
      }),
    );
    expect(shop.db.warnings).toEqual([]);
    expect(await stock('a')).toEqual([9]);
  });

  it('gives after-rollback hooks the error, and runs no other', async () => {
    const seen: unknown[] = [];
    const failing = run((uow) => {
      uow.afterCommit(() => seen.push('commit'));
      uow.afterRollback((error) => seen.push(error));
      throw boom;
    });
    await failureOf(failing);
    expect(seen).toEqual([boom]);
  });

  it('reports a failed hook, runs the rest, and still reports the commit', async () => {
    let ran = false;
    const result = await run(async (uow) => {
      uow.afterCommit(() => Promise.reject(boom));
      uow.afterCommit(() => (ran = true));
      return (await take('a')).stock;
    });
    expect([result, ran, await stock('a')]).toEqual([9, true, [9]]);
    expect(shop.db.warnings).toMatchObject([{ code: 'HOOK_FAILED', cause: boom }]);
  });

  it('keeps the first error when an after-rollback hook fails too', async () => {
    const failing = run((uow) => {
      uow.afterRollback(() => Promise.reject(new Error('second')));
      throw boom;
    });
    await expect(failing).rejects.toBe(boom);
    expect(shop.db.warnings).toMatchObject([{ code: 'HOOK_FAILED' }]);
  });
}
