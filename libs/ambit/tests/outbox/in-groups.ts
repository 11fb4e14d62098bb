import { jest } from '@jest/globals';
import { historyOf, idempotencyOf } from 'ambit-uow/outbox';
import { Account, Deposited, useBank } from './bank.js';

const GROUP = { retry: 1, group: true };

/** History, idempotency keys and events, in a group. */
export function inGroups(): void {
  const bank = useBank();
  const deposit = (user: string, key: string, amount: number) => {
    const work = async () => {
      const account = await bank.accounts.get('a');
      account.deposit(amount);
      return account.balance;
    };
    const once = () => idempotencyOf(bank.ambit).run({ key, payload: amount }, work, GROUP);
    return bank.ambit.request(once, { user: { id: user } }).catch(({ code }) => code);
  };
  beforeAll(() =>
    bank.outbox.on(Deposited, bank.slot('ledger'), { name: 'ledger', ordered: true }),
  );
  // Two that ask for one lock make the account hot, and the stopped clock keeps it so.
  beforeEach(() => {
    jest.spyOn(performance, 'now').mockReturnValue(performance.now());
    const lock = () => bank.ambit.run(() => bank.accounts.get('a', { lock: 'update' }), GROUP);
    return Promise.all([lock(), lock()]);
  });
  afterEach(() => void jest.restoreAllMocks());

  it('gives each member its own history entry, key and events, as its own user, in one commit', async () => {
    const heard: unknown[] = [];
    const stop = bank.ambit.on(Deposited, ({ amount }, account: any) => {
      heard.push([bank.ambit.currentRequest().user.id, amount, account.version]);
    });
    const users = ['ann', 'bob', 'cy'];
    expect(await Promise.all(users.map((user, n) => deposit(user, 'k', n + 1)))).toEqual([1, 3, 6]);
    stop();
    expect(heard).toEqual(users.map((user, n) => [user, n + 1, n + 2]));
    expect(await bank.db.sql('select distinct xmin::text from ambit.history')).toHaveLength(1);
    const entries = await bank.db.sql('select user_id from ambit.history order by id');
    expect(entries.map(({ user_id }) => user_id)).toEqual(users);
    expect(await historyOf(bank.ambit).of(Account, 'a')).toHaveLength(3);
    expect(await deposit('bob', 'k', 2)).toBe(3);

    const delivered: unknown[] = [];
    bank.when(
      'ledger',
      ({ amount }) => void delivered.push([bank.ambit.currentRequest().user.id, amount]),
    );
    await bank.outbox.drain();
    expect(delivered).toEqual(users.map((user, n) => [user, n + 1]));
  });

  it('gives a duplicate in the same group the result of the original', async () => {
    const results = await Promise.all([
      deposit('ann', 'k', 5),
      deposit('ann', 'k', 5),
      deposit('ann', 'k', 6),
      deposit('ann', 'other', 1),
    ]);
    expect([results, await bank.balance('a')]).toEqual([[5, 5, 'KEY_REUSED', 6], 6]);
  });
}
