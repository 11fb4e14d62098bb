import { entities, failureOf, Line, openStore, Order, Product } from '@ambit/testing/stores';
import { itWithPgBouncer, startPgBouncer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';

itWithPgBouncer('works behind PgBouncer in transaction mode, with no option', async () => {
  const direct = await openStore('postgres', { entities });
  const bouncer = await startPgBouncer(direct.url, { default_pool_size: 3 });
  const ambit = await createAmbit({
    databases: { main: postgres({ url: bouncer.url, entities }) },
  });
  const [products, orders] = [ambit.repository(Product), ambit.repository(Order)];
  try {
    await ambit.run(() => products.add(new Product('hot', 100)));
    const place = async () => {
      (await products.get('hot')).stock--;
      orders.add(new Order([new Line('hot')]));
      await failureOf(ambit.run((uow) => uow.sql('select 1 / 0'), { propagation: 'nested' }));
    };
    const options = { retry: 1, timeout: 50_000, lockTimeout: 40_000 };
    await Promise.all(Array.from({ length: 30 }, () => ambit.run(place, options)));
    expect((await ambit.read(() => products.get('hot'))).stock).toBe(70);
    expect(await direct.sql('select from lines')).toHaveLength(30);

    const locked = async (uow) => {
      await uow.lock('hot');
      (await products.get('hot')).stock--;
    };
    await Promise.all(Array.from({ length: 20 }, () => ambit.run(locked)));
    expect((await ambit.read(() => products.get('hot'))).stock).toBe(50);
    const held = `select from pg_locks, pg_database d
      where locktype = 'advisory' and database = d.oid and datname = current_database()`;
    expect(await direct.sql(held)).toEqual([]);

    const slow = ambit.run((uow) => uow.sql('select pg_sleep(600)'), { timeout: 100 });
    await expect(slow).rejects.toMatchObject({ code: 'TIMEOUT' });
    const leaked = `select current_setting('lock_timeout') || current_setting('statement_timeout')
      as settings, (select count(*)::int from pg_prepared_statements) as prepared`;
    for (let backend = 0; backend < 6; backend++) {
      expect(await ambit.read((uow) => uow.sql(leaked))).toEqual([{ settings: '00', prepared: 0 }]);
    }
  } finally {
    await ambit.close();
    await bouncer.stop();
    await direct.close();
  }
});
