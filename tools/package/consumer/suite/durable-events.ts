import assert from 'node:assert/strict';
import type { Ambit } from 'ambit-uow';
import { outboxOf } from 'ambit-uow/outbox';
import { Basket, BasketPaid } from './shop.js';

/** An event that commits with its aggregate reaches a worker, whose handler commits too. */
export async function checkDurableEvents(ambit: Ambit): Promise<void> {
  const baskets = ambit.repository(Basket);
  const outbox = outboxOf(ambit);
  const handled = new Promise<void>((resolve) => {
    outbox.on(
      BasketPaid,
      async ({ basketId }, uow) => {
        (await baskets.get(basketId)).owner = 'Paid';
        uow.afterCommit(resolve);
      },
      { name: 'mark-paid' },
    );
  });

  await ambit.run(async () => {
    const [basket] = await baskets.matching((each) => each.owner.eq('Ada'));
    basket?.pay(new Date());
  });
  assert.equal((await outbox.backlog()).due, 1);

  const worker = await outbox.work();
  await handled;
  await worker.stop();
  assert.ok(await ambit.read(() => baskets.exists((basket) => basket.owner.eq('Paid'))));
}
