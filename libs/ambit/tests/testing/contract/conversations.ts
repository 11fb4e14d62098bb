import type { Shop } from '../shop-store.js';
import { Product } from '../shop.js';
import { failureOf, gate } from '../stores.js';

export function conversations(shop: Shop): void {
  const { run, stock, take } = shop;

  it('keeps its objects between steps, holds no connection there, and commits once', async () => {
    await using wizard = shop.ambit.open();
    const product = await wizard.run(() => take('a'));
    await run(() => take('c'));
    expect(await wizard.run(() => take('a'))).toBe(product);
    await wizard.run(() => run(() => shop.products.add(new Product('d'))));
    expect(await stock('a', 'd')).toEqual([10, undefined]);
    await wizard.commit();
    expect(await stock('a', 'c', 'd')).toEqual([8, 9, 10]);
  });

  it('is not ambient between steps', async () => {
    await using wizard = shop.ambit.open();
    await wizard.run(() => take('a'));
    await expect(take('a')).rejects.toMatchObject({ code: 'NO_SCOPE' });
  });

  it('conflicts with what was committed between its steps', async () => {
    const wizard = shop.ambit.open();
    await wizard.run(() => take('a'));
    await run(() => take('a', 5));
    await expect(wizard.commit()).rejects.toMatchObject({ code: 'CONFLICT' });
    expect(await stock('a')).toEqual([5]);
  });

  it('rolls back when it is disposed of', async () => {
    {
      await using wizard = shop.ambit.open();
      await wizard.run((uow) => take('a').then(() => uow.flush()));
    }
    expect(await stock('a')).toEqual([10]);
  });

  it('cannot commit after a step failed', async () => {
    const wizard = shop.ambit.open();
    await failureOf(wizard.run(() => take('a').then(() => take('x'))));
    await expect(wizard.commit()).rejects.toMatchObject({ code: 'ROLLBACK_ONLY' });
    expect(await stock('a')).toEqual([10]);
  });

  it.each(['commit', 'rollback'] as const)(
    'refuses a step or a commit after its %s',
    async (end) => {
      const wizard = shop.ambit.open();
      await wizard[end]();
      await expect(wizard.run(() => take('a'))).rejects.toMatchObject({ code: 'SCOPE_ENDED' });
      await expect(wizard.commit()).rejects.toMatchObject({ code: 'SCOPE_ENDED' });
    },
  );

  it('gives up a connection that it holds idle for too long', async () => {
    const wizard = shop.ambit.open({ idleTimeout: 10 });
    const rolledBack = gate<unknown>();
    await wizard.run(async (uow) => {
      uow.afterRollback(rolledBack.open);
      await take('a');
      await uow.flush();
    });
    await rolledBack.opened;
    await run(() => take('a', 5));
    await expect(wizard.commit()).rejects.toMatchObject({ code: 'TIMEOUT' });
    expect(await stock('a')).toEqual([5]);
  });
}
