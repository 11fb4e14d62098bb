import { barrier, failureOf } from '@ambit/testing/stores';
import { itOnServer } from '@tools/postgres';
import { idempotencyOf } from 'ambit-uow/outbox';
import { Account, Ticket, useBank } from './bank.js';
import { inGroups } from './in-groups.js';

describe('an idempotency key', () => {
  const bank = useBank();
  const deposit = (key: string, amount: number, during = async () => {}, options = {}) =>
    idempotencyOf(bank.ambit).run(
      { key, payload: { amount } },
      async () => {
        const account = await bank.accounts.get('a');
        if (account.balance + amount < 0) throw new Error('Overdrawn.');
        account.deposit(amount);
        await during();
        return { balance: account.balance, at: new Date(7) };
      },
      options,
    );
  const expire = () => bank.db.sql('update ambit.idempotency_keys set expires_at = now()');

  it('gives a duplicate the stored result, and changes nothing', async () => {
    const first = await deposit('k', 5);
    await deposit('other', 1);
    expect(await deposit('k', 5)).toEqual(first);
    expect(await bank.balance('a')).toBe(6);
  });

  describe.each([
    ['its own unit', (run: () => Promise<unknown>) => run()],
    ['a unit that it joined', (run: () => Promise<unknown>) => bank.ambit.run(run)],
    [
      'a savepoint',
      (run: () => Promise<unknown>) =>
        bank.ambit.run(() => bank.ambit.run(run, { propagation: 'nested' })),
    ],
  ])('gives a duplicate the generated values of an aggregate, in %s', (_name, within) => {
    const twice = async (work: () => unknown) => {
      const once = () =>
        within(() => idempotencyOf(bank.ambit).run({ key: 'k', payload: 1 }, work));
      const first = await once();
      expect(await once()).toEqual(first);
      return first;
    };

    it('its key', async () => {
      const result = await twice(() => {
        const ticket = new Ticket('Help');
        bank.ambit.repository(Ticket).add(ticket);
        return { tickets: new Map([['new', [ticket]]]) };
      });
      expect(result).toEqual({
        tickets: new Map([['new', [{ id: expect.any(Number), subject: 'Help' }]]]),
      });
    });

    it('its version', async () => {
      const result = await twice(async () =>
        Object.assign(await bank.accounts.get('a'), { balance: 1 }),
      );
      expect(result).toMatchObject({ version: 2 });
    });
  });

  itOnServer('adds a round trip only for a result that the commit changes', async () => {
    const trips = async (key: string, pick: (edited: Account, other: Account) => unknown) => {
      bank.db.proxy.reset();
      await idempotencyOf(bank.ambit).run({ key, payload: 1 }, async () => {
        const [edited, other] = await bank.accounts.getMany(['a', 'b']);
        edited.balance++;
        return pick(edited, other);
      });
      return bank.db.proxy.roundTrips;
    };
    await trips('warm', (edited) => edited);
    expect(await trips('copy', ({ balance }) => ({ balance }))).toBe(2);
    expect(await trips('unchanged', (_, other) => other)).toBe(2);
    expect(await trips('edited', (edited) => edited)).toBe(3);
  });

  it('answers a duplicate that would have failed', async () => {
    await deposit('in', 5);
    await deposit('out', -5);
    expect(await deposit('out', -5)).toMatchObject({ balance: 0 });
  });

  it('takes effect once when duplicates race', async () => {
    const together = barrier(8);
    const results = await Promise.all(Array.from({ length: 8 }, () => deposit('k', 5, together)));
    expect(results.map(({ balance }) => balance)).toEqual(Array(8).fill(5));
    expect(await bank.balance('a')).toBe(5);
  });

  it('is refused with another payload', async () => {
    await deposit('k', 5);
    await expect(deposit('k', 6)).rejects.toMatchObject({ code: 'KEY_REUSED' });
    expect(await bank.balance('a')).toBe(5);
  });

  it('does not mind the order of properties, or those that are undefined', async () => {
    const run = (payload: object, result?: number) =>
      idempotencyOf(bank.ambit).run({ key: 'k', payload }, () => result);
    await run({ a: 1, b: [{ c: 2, d: 3 }] });
    expect(await run({ b: [{ d: 3, c: 2 }], e: undefined, a: 1 }, 2)).toBeUndefined();
  });

  it('is left free by a failure', async () => {
    await expect(deposit('k', -5)).rejects.toThrow('Overdrawn.');
    expect(await deposit('k', 5)).toMatchObject({ balance: 5 });
  });

  it('belongs to one user of one tenant', async () => {
    const callers = [
      {},
      { user: { id: 'u' } },
      { user: { id: 'v' } },
      { tenant: 'u' },
      { tenant: 't', user: { id: 'u' } },
    ];
    for (const caller of [...callers, ...callers])
      await bank.ambit.request(() => deposit('k', 1), caller);
    expect(await bank.balance('a')).toBe(callers.length);
  });

  it('can be used again once it has expired, and is then purged', async () => {
    await deposit('k', 5);
    await deposit('old', 0);
    await expire();
    await deposit('k', 6);
    expect(await bank.balance('a')).toBe(11);
    expect(await idempotencyOf(bank.ambit).purge()).toBe(1);
    expect(await deposit('k', 6)).toMatchObject({ balance: 11 });
  });

  it('lets a unit that a duplicate only joined commit the rest', async () => {
    await deposit('k', 5);
    await bank.ambit.run(async () => {
      expect(await deposit('k', 5)).toMatchObject({ balance: 5 });
      await deposit('new', 1);
      await deposit('new', 1);
    });
    await deposit('new', 1);
    expect(await bank.balance('a')).toBe(6);
  });

  it('is rolled back with a unit that it joined', async () => {
    await failureOf(
      bank.ambit.run(() => deposit('k', 5).then(() => Promise.reject(new Error('No.')))),
    );
    expect(await deposit('k', 6)).toMatchObject({ balance: 6 });
  });

  itOnServer('takes effect once when the connection drops at the commit', async () => {
    const cut = bank.db.proxy.cutOn({ from: 'client', match: '{"balance":5', deliver: true });
    await deposit('k', 5).catch(() => undefined);
    await cut;
    expect(await deposit('k', 5)).toMatchObject({ balance: 5 });
    expect(await bank.balance('a')).toBe(5);
  });

  it.each(['', 'k'.repeat(256), 7])('is refused unless it is a short string (%#)', async (key) => {
    await expect(deposit(key as string, 1)).rejects.toMatchObject({ code: 'INVALID_MESSAGE' });
  });

  it('is refused where there is no unit to commit it', async () => {
    await expect(deposit('k', 1, undefined, { propagation: 'supports' })).rejects.toThrow(
      'opens none',
    );
  });
});

describe('keys, history and events in a group', inGroups);
