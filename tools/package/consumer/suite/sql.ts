import assert from 'node:assert/strict';
import type { Ambit } from 'ambit-uow';
import { from } from 'ambit-uow/typeorm';
import { Basket } from './shop.js';

/** Raw SQL, TypeORM's manager and projections, all inside the unit's transaction. */
export async function checkSql(ambit: Ambit): Promise<void> {
  const undone = ambit.run(async (uow) => {
    ambit.repository(Basket).add(new Basket('Bo', []));
    await uow.manager.save(new Basket('Cy', []));
    assert.equal(await uow.manager.createQueryBuilder(Basket, 'basket').getCount(), 3);
    const [row] = await uow.sql('select count(*)::int as n from baskets where owner <> $1', [
      'Ada',
    ]);
    assert.equal(row?.['n'], 2);
    throw new Error('undone');
  });
  await assert.rejects(undone, /undone/);

  const page = await ambit.read(() =>
    from(Basket)
      .select((basket) => ({ owner: basket.owner, lines: basket.lines.count() }))
      .orderBy({ owner: 'asc' })
      .page({ size: 5 }),
  );
  assert.equal(JSON.stringify(page.items), '[{"owner":"Ada","lines":1}]');

  const write = ambit.read((uow) => uow.sql('delete from lines'));
  await assert.rejects(write, { code: 'READ_ONLY' });
}
