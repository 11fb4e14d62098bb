import { failureOf } from '@ambit/testing/stores';
import { historyOf } from '../src/index.js';
import { Account, Card, Ticket, useBank } from './bank.js';

describe('history', () => {
  const bank = useBank();
  const entries = (id = 'a', page = {}) => historyOf(bank.ambit).of(Account, id, page);
  const edit = (change: (account: Account, uow: any) => unknown, options = {}) =>
    bank.ambit.run(async (uow) => change(await bank.accounts.get('a'), uow), options);

  it('says who changed what, when and with which command', async () => {
    await bank.ambit.request(() => edit((account) => account.deposit(5), { name: 'Deposit' }), {
      user: { id: 'ada' },
    });
    const [entry, ...rest] = await entries();
    expect(entry).toMatchObject({ user: 'ada', name: 'Deposit' });
    expect(entry.changes).toEqual([
      { kind: 'update', type: 'Account', key: 'a', fields: { balance: { from: 0, to: 5 } } },
    ]);
    expect(await bank.db.sql('select at from ambit.history')).toEqual([{ at: entry.at }]);
    expect([...rest, ...(await entries('b'))]).toEqual([]);
  });

  it('follows an aggregate and its children from creation to removal', async () => {
    const account = Object.assign(new Account('c'), { cards: [new Card('1', 'Old', '0000')] });
    await bank.ambit.run(() => bank.accounts.add(account));
    await bank.ambit.run(async () => void ((await bank.accounts.get('c')).cards[0].label = 'New'));
    await bank.ambit.run(async () => bank.accounts.remove(await bank.accounts.get('c')));

    const [removed, renamed, added] = (await entries('c')).map(({ changes }) => changes);

    expect(added).toMatchObject([
      { kind: 'insert', type: 'Account', fields: { id: { to: 'c' }, balance: { to: 0 } } },
      { kind: 'insert', type: 'Card', key: '1', fields: { label: { to: 'Old' } } },
    ]);
    expect(renamed).toEqual([
      { kind: 'update', type: 'Card', key: '1', fields: { label: { from: 'Old', to: 'New' } } },
    ]);
    expect(removed).toMatchObject([
      { kind: 'delete', type: 'Account', fields: { balance: { from: 0 } } },
      { kind: 'delete', type: 'Card', fields: { label: { from: 'New' } } },
    ]);
  });

  it('never stores a secret, but shows that its row changed', async () => {
    await edit((account) => account.cards.push(new Card('1', 'Visa', 'secret-pin')));
    await edit((account) => (account.password = 'secret-word'));
    await edit((account) => bank.accounts.remove(account));

    expect(JSON.stringify(await bank.db.sql('select * from ambit.history'))).not.toMatch(
      /secret|hunter2|password|pin/,
    );
    expect((await entries())[1].changes).toEqual([
      { kind: 'update', type: 'Account', key: 'a', fields: {} },
    ]);
  });

  it('gives one entry for a unit that flushed often, without what it took back', async () => {
    await edit(async (account, uow) => {
      account.balance = 1;
      account.cards.push(new Card('1', 'Brief', '0'));
      await uow.flush();
      account.balance = 2;
      account.cards.pop();
      const failing = async () => {
        account.balance = 99;
        await uow.flush();
        throw new Error('No.');
      };
      await failureOf(bank.ambit.run(failing, { propagation: 'nested' }));
    });
    expect((await entries()).map(({ changes }) => changes)).toEqual([
      [{ kind: 'update', type: 'Account', key: 'a', fields: { balance: { from: 0, to: 2 } } }],
    ]);
  });

  it('has nothing for a rollback, a unit that changed nothing, or one that `when` leaves out', async () => {
    await failureOf(edit((account) => (account.deposit(1), Promise.reject(new Error('No.')))));
    await edit(() => undefined);
    await edit((account) => account.deposit(1), { name: 'Import' });
    expect(await entries()).toEqual([]);
  });

  it('knows a key that the database gave', async () => {
    const ticket = new Ticket('Help');
    await bank.ambit.run(() => bank.ambit.repository(Ticket).add(ticket));
    expect(await historyOf(bank.ambit).of(Ticket, ticket.id)).toMatchObject([
      { changes: [{ kind: 'insert', key: ticket.id }] },
    ]);
  });

  it('is read newest first, a page at a time, and only by its tenant', async () => {
    for (let n = 0; n < 11; n++) await bank.deposit('a', 1);
    await bank.ambit.request(() => bank.deposit('a', 1), { tenant: 'north' });
    const balances = (page: any[]) => page.map(({ changes }) => changes[0].fields.balance.to);

    const first = await entries('a', { limit: 9 });

    expect(balances(first)).toEqual([11, 10, 9, 8, 7, 6, 5, 4, 3]);
    expect(balances(await entries('a', { before: first[8].id }))).toEqual([2, 1]);
    expect(balances(await bank.ambit.request(() => entries(), { tenant: 'north' }))).toEqual([12]);
    await expect(entries('a', { limit: 1001 })).rejects.toThrow('from 1 to 1000');
  });
});
