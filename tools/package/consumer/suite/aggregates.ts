import assert from 'node:assert/strict';
import type { Ambit } from 'ambit-uow';
import { where } from 'ambit-uow/domain';
import { Basket, Line } from './shop.js';

const PRICE = '12345678901234567890.01';

/** Scopes, tracking and versions, on any store. It leaves one basket, Ada's. */
export async function checkAggregates(ambit: Ambit): Promise<void> {
  const baskets = ambit.repository(Basket);
  const added = new Basket('Ada', [new Line('tea', '1.50'), new Line('jam', '2.00')]);
  await ambit.run(() => baskets.add(added));
  const { id } = added;

  await ambit.run(async (uow) => {
    const basket = await baskets.get(id);
    assert.equal(await ambit.run(() => baskets.get(id)), basket);
    assert.equal(uow.changes().length, 0);
    basket.lines = [new Line('gold', PRICE)];
    basket.extras.gift = true;
    basket.receipt = Buffer.from([0, 255]);
    basket.paidAt = new Date(1_700_000_000_123);

    const failing = ambit.run(
      () => {
        basket.owner = 'Nobody';
        throw new Error('undone');
      },
      { propagation: 'nested' },
    );
    await assert.rejects(failing, /undone/);
    assert.equal(basket.owner, 'Ada');
  });

  const gilded = where<Basket>((basket) => basket.lines.some((line) => line.sku.eq('gold')));
  const [read] = await ambit.read(() => baskets.matching(gilded));
  assert.ok(read instanceof Basket && Object.isFrozen(read));
  assert.equal(read.lines.map(({ sku, price }) => `${sku} ${price}`).join(), `gold ${PRICE}`);
  assert.equal(read.extras.gift, true);
  assert.equal(read.receipt?.toString('hex'), '00ff');
  assert.equal(read.paidAt?.getTime(), 1_700_000_000_123);
  assert.equal(read.version, added.version + 1);

  const stale = ambit.open();
  await stale.run(async () => void ((await baskets.get(id)).owner = 'Late'));
  await ambit.run(async () => void ((await baskets.get(id)).paidAt = null), { retry: 2 });
  await assert.rejects(stale.commit(), { code: 'CONFLICT' });

  const twin = ambit.run(() => baskets.add(new Basket('Ada', [])));
  await assert.rejects(twin, { code: 'CONSTRAINT' });
  await assert.rejects(
    ambit.run(() => baskets.get(id + 100)),
    { code: 'NOT_FOUND' },
  );
  await assert.rejects(
    ambit.read(() => baskets.add(new Basket('Bo', []))),
    { code: 'READ_ONLY' },
  );
  await assert.rejects(async () => baskets.get(id), { code: 'NO_SCOPE' });
  assert.equal(await ambit.read(() => baskets.count()), 1);
}
