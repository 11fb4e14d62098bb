import type { Propagation } from 'ambit-uow';
import type { Shop } from '../shop-store.js';
import { Product } from '../shop.js';
import { failureOf } from '../stores.js';

export function propagation(shop: Shop): void {
  const { run, elsewhere, stock, take } = shop;
  const write = (propagation: Propagation) =>
    run(() => shop.products.add(new Product('d')), { propagation }).then(
      () => 'returns',
      ({ code }) => code,
    );

  it.each([
    ['required', 'returns', 10],
    ['requires-new', 'returns', 10],
    ['nested', 'returns', 10],
    ['supports', 'NO_SCOPE', undefined],
    ['not-supported', 'NO_SCOPE', undefined],
    ['mandatory', 'NO_SCOPE', undefined],
    ['never', 'NO_SCOPE', undefined],
  ] as const)('%s, writing with no unit around it: %s', async (propagation, outcome, left) => {
    expect([await write(propagation), ...(await stock('d'))]).toEqual([outcome, left]);
  });

  it.each([
    ['required', 'returns', 10, undefined],
    ['requires-new', 'returns', 10, 10],
    ['nested', 'returns', 10, undefined],
    ['supports', 'returns', 10, undefined],
    ['not-supported', 'NO_SCOPE', undefined, undefined],
    ['mandatory', 'returns', 10, undefined],
    ['never', 'SCOPE_MISMATCH', undefined, undefined],
  ] as const)('%s, writing in a unit: %s', async (propagation, outcome, committed, rolledBack) => {
    await failureOf(run(() => write(propagation).then(() => Promise.reject(new Error('undo')))));
    expect(await stock('d')).toEqual([rolledBack]);
    if (rolledBack) await run(async () => shop.products.remove(await shop.products.get('d')));
    expect(await run(() => write(propagation))).toBe(outcome);
    expect(await stock('d')).toEqual([committed]);
  });

  it.each(['supports', 'not-supported', 'never'] as const)(
    '%s with no unit can read, and an edit there throws',
    (propagation) =>
      run(
        async () => {
          expect((await shop.products.get('a')).stock).toBe(10);
          await expect(take('a')).rejects.toThrow(/read only/);
          await run(() => take('a'));
          expect(await stock('a')).toEqual([9]);
        },
        { propagation },
      ),
  );

  it('shares objects with a joined scope, and not with a new unit', () =>
    run(async () => {
      const product = await take('a');
      expect(await run(() => shop.products.get('a'))).toBe(product);
      expect((await elsewhere(() => shop.products.get('a'))).stock).toBe(10);
    }));

  it('lets the outer unit commit after a new unit beneath it failed', async () => {
    await run(async () => {
      await take('a');
      await failureOf(elsewhere(() => take('b').then(() => take('x'))));
    });
    expect(await stock('a', 'b')).toEqual([9, 10]);
  });

  it('lets background work start a unit of its own after its scope ended', async () => {
    const [background] = await run(() => [
      new Promise(setImmediate).then(() => elsewhere(() => take('a'))),
    ]);
    await background;
    expect(await stock('a')).toEqual([9]);
  });

  it('fails quickly when a new unit needs a row that its parent has locked', async () => {
    await run(async (uow) => {
      await take('a');
      await uow.flush();
      const inner = run(() => take('a'), { propagation: 'requires-new', lockTimeout: 30 });
      const code = shop.db.kind === 'pglite' ? 'POOL_EXHAUSTED' : 'LOCKED';
      await expect(inner).rejects.toMatchObject({ code });
    });
    expect(await stock('a')).toEqual([9]);
  });

  it('refuses to join with a stricter isolation, and joins with a weaker one', () =>
    run(
      async (uow) => {
        for (const propagation of ['required', 'nested'] as const) {
          const stricter = run(() => take('a'), { isolation: 'serializable', propagation });
          await expect(stricter).rejects.toMatchObject({ code: 'SCOPE_MISMATCH' });
        }
        expect(await run((inner) => inner, { isolation: 'read-committed' })).toBe(uow);
      },
      { isolation: 'repeatable-read' },
    ));

  shop.itWithConnections('reads from one snapshot at repeatable read', async () => {
    const later = async () => {
      await shop.products.get('a');
      await elsewhere(() => take('b'));
      return (await shop.products.get('b')).stock;
    };
    expect(await run(later, { isolation: 'repeatable-read' })).toBe(10);
    expect(await run(later)).toBe(8);
  });

  shop.itWithConnections('refuses write skew at serializable', async () => {
    const takeIfPlenty = async (id: string, meanwhile?: () => Promise<unknown>) => {
      const [a, b] = await shop.products.getMany(['a', 'b']);
      await meanwhile?.();
      if (a.stock + b.stock === 20) await take(id);
    };
    const options = { isolation: 'serializable', propagation: 'requires-new' } as const;
    const racing = run(
      () => takeIfPlenty('a', () => run(() => takeIfPlenty('b'), options)),
      options,
    );
    await expect(racing).rejects.toMatchObject({ code: 'CONFLICT', reason: 'serialization' });
    expect(await stock('a', 'b')).toEqual([10, 9]);
  });
}
