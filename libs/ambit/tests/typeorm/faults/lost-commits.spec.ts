import { Customer, failureOf, Product, useShop, waitForLock } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import pg from 'pg';

describeOnServer('a socket that drops around the commit', () => {
  const shop = useShop('postgres', { proxy: true, prepare: false });
  const { stock, take } = shop;

  /** Takes one `a`, with retries on, and tells what the caller and the hooks were told. */
  const attempt = async (beforeCommit: () => unknown) => {
    const hooks: string[] = [];
    let attempts = 0;
    const outcome = await shop
      .run(
        async (uow) => {
          attempts++;
          uow.afterCommit(() => hooks.push('commit'));
          uow.afterRollback(() => hooks.push('rollback'));
          await take('a');
          await beforeCommit();
        },
        { retry: 3 },
      )
      .then(
        () => 'committed',
        ({ code }) => code,
      );
    return { outcome, hooks, attempts };
  };
  const flush = () => shop.ambit.current().flush();
  const loseAnswer = () => void shop.db.proxy.cutOn({ from: 'server', match: 'COMMIT' });
  const loseRequest = () => void shop.db.proxy.cutOn({ from: 'client', match: 'COMMIT' });
  const unknown = { outcome: 'COMMIT_UNKNOWN', hooks: [], attempts: 1 };

  it('asks the server, and reports the commit, when it knows the transaction', async () => {
    const result = await attempt(() => flush().then(loseAnswer));
    expect(result).toEqual({ outcome: 'committed', hooks: ['commit'], attempts: 1 });
    expect(await stock('a')).toEqual([9]);
  });

  it('asks the server, and reports the rollback, when COMMIT never arrived', async () => {
    const result = await attempt(() => flush().then(loseRequest));
    expect(result).toEqual({ outcome: 'CONNECTION', hooks: ['rollback'], attempts: 1 });
    expect(await stock('a')).toEqual([10]);
  });

  it('knows the transaction from its first lock', async () => {
    const lock = () => shop.products.get('b', { lock: 'update' });
    expect(await attempt(() => lock().then(loseRequest))).toMatchObject({ outcome: 'CONNECTION' });
    expect(await attempt(() => lock().then(loseAnswer))).toMatchObject({ outcome: 'committed' });
    expect(await stock('a')).toEqual([9]);
  });

  it('says that it does not know, and does not retry, when no answer ever came', async () => {
    expect(await attempt(loseAnswer)).toEqual(unknown);
    expect(await stock('a')).toEqual([9]);
    expect(await attempt(loseRequest)).toEqual(unknown);
    expect(await stock('a')).toEqual([9]);
  });

  it('never reports a commit that left an object without its generated key', async () => {
    const addLast = () => (shop.customers.add(new Customer('x@y')), loseAnswer());
    expect(await attempt(() => flush().then(addLast))).toEqual(unknown);
    expect(await shop.db.sql('select from customers')).toHaveLength(1);
  });

  it('does not report a rollback for a commit that still waits on a lock', async () => {
    const holder = new pg.Client(shop.db.url);
    await holder.connect();
    await holder.query("begin; select from products where id = 'a' for update");
    const result = attempt(() => undefined);
    await waitForLock(shop.db);
    shop.db.proxy.dropAll();
    expect(await result).toEqual(unknown);
    await holder.end();
  });

  it('writes nothing when BEGIN fails', async () => {
    const spoil = (bytes: Buffer) =>
      Buffer.from(bytes.toString('latin1').replace('BEGIN', 'BEGUN'), 'latin1');
    void shop.db.proxy.rewriteOn({ from: 'client', match: 'BEGIN' }, spoil);
    await failureOf(shop.add(new Product('d'), new Customer('x@y')));
    expect(await stock('d')).toEqual([undefined]);
    expect(await shop.db.sql('select from customers')).toEqual([]);
  });

  it('believes the tag of COMMIT, when it says ROLLBACK', async () => {
    const retag = (bytes: Buffer) =>
      Buffer.from(bytes.toString('latin1').replace('\x0bCOMMIT\0', '\x0dROLLBACK\0'), 'latin1');
    const lie = () => void shop.db.proxy.rewriteOn({ from: 'server', match: 'COMMIT' }, retag);
    expect(await attempt(lie)).toMatchObject({ outcome: 'ROLLBACK_ONLY', hooks: ['rollback'] });
  });
});
