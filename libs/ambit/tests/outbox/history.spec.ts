import { failureOf, Line, Order, Product, Shelf, sqlKind, useShop } from '@ambit/testing/stores';
import { history, historyMigrations, historyOf } from 'ambit-uow/outbox';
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

  it('records a merge, and only the winner of a race for one row', async () => {
    await bank.ambit.run((uow) => uow.merge(Account, { id: 'a', balance: '7' }));
    const open = (uow) => uow.getOrAdd(Account, { id: 'c' }, () => new Account('c'));
    await Promise.all(Array.from({ length: 5 }, () => bank.ambit.run(open)));
    expect([await entries(), await entries('c')]).toMatchObject([
      [{ changes: [{ kind: 'update', fields: { balance: { from: 0, to: 7 } } }] }],
      [{ changes: [{ kind: 'insert' }] }],
    ]);
  });

  it('records an edit of a domain object as a change of its entity', async () => {
    const wallets = bank.ambit.repository(Account, {
      toDomain: ({ balance }) => ({ cents: balance }),
      toEntity: ({ cents }) => ({ balance: cents }),
    });
    await bank.ambit.run(async () => void ((await wallets.get('a')).cents += 5));
    expect((await entries()).map(({ changes }) => changes)).toEqual([
      [{ kind: 'update', type: 'Account', key: 'a', fields: { balance: { from: 0, to: 5 } } }],
    ]);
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

  it('gives one entry for an aggregate that was cleared and loaded again', async () => {
    await edit(async (account, uow) => {
      account.balance = 1;
      account.cards.push(new Card('1', 'Old', '0'));
      await uow.flush();
      uow.clear();
      const again = await bank.accounts.get('a');
      [again.balance, again.cards[0].label] = [2, 'New'];
    });
    expect(await entries()).toMatchObject([
      {
        changes: [
          { kind: 'insert', type: 'Card', fields: { label: { to: 'New' } } },
          { kind: 'update', type: 'Account', fields: { balance: { from: 0, to: 2 } } },
        ],
      },
    ]);
  });

  it('shows a child that moved in both aggregates', async () => {
    await edit((account) => account.cards.push(new Card('1', 'Visa', '0')));
    await edit(async (account) => {
      (await bank.accounts.get('b')).cards.push(account.cards.pop()!);
    });
    const [[left], [joined]] = [await entries('a'), await entries('b')];
    expect(left.changes).toMatchObject([{ kind: 'update', type: 'Card', key: '1' }]);
    expect(Object.values(left.changes[0].fields)).toEqual([{ from: 'a', to: 'b' }]);
    expect(joined.changes).toEqual(left.changes);
  });

  it('has nothing for a child that was removed and put back', async () => {
    await edit((account) => account.cards.push(new Card('1', 'Visa', '0')));
    await edit(async (account, uow) => {
      const cards = account.cards.splice(0);
      await uow.flush();
      account.cards.push(...cards);
    });
    expect(await entries()).toHaveLength(1);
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

  it('is read for the units of some names, with the limit counting only those', async () => {
    for (const name of ['Fee', 'Refund', 'Deposit', undefined]) {
      await edit((account) => account.deposit(1), { name });
    }
    const found = await entries('a', { names: ['Fee', 'Refund'], limit: 2 });
    expect(found.map(({ name }) => name)).toEqual(['Refund', 'Fee']);
    expect(await entries('a', { names: [] })).toEqual([]);
    await expect(entries('a', { names: 'Fee' })).rejects.toThrow('must be a list');
  });
});

describe('history, on other mappings', () => {
  const plugins = [history({ aggregates: [Order, Shelf, Product] })];
  const shop = useShop(sqlKind, {
    migrations: historyMigrations,
    synchronize: true,
    ambit: { plugins },
  });
  const latest = async (type: any, id: any) =>
    (await historyOf(shop.ambit).of(type, id))[0].changes;

  it('finds an aggregate by its composite id', async () => {
    await shop.add(new Shelf('a', 1, 'One'), new Shelf('a', 2, 'Two'));
    expect(await latest(Shelf, { aisle: 'a', level: 2 })).toMatchObject([
      { key: { aisle: 'a', level: 2 }, fields: { label: { to: 'Two' } } },
    ]);
  });

  it('keeps the old value of JSON that was edited in place', async () => {
    await shop.add(Object.assign(new Product('p'), { details: { colours: ['red'] } }));
    await shop.run(async () => (await shop.products.get('p')).details!.colours.push('blue'));
    expect((await latest(Product, 'p'))[0].fields).toEqual({
      details: { from: { colours: ['red'] }, to: { colours: ['red', 'blue'] } },
    });
  });

  it('records a link, a child whose key the database gives, and a soft delete', async () => {
    const order = new Order();
    await shop.add(order, new Product('p'));
    await shop.run(async () => {
      const loaded = await shop.orders.get(order.id);
      loaded.gifts.push(await shop.products.get('p'));
      loaded.lines.push(new Line('p', 2));
    });
    expect(await latest(Order, order.id)).toEqual(
      expect.arrayContaining([
        expect.objectContaining({ kind: 'insert', type: 'Order.gifts' }),
        expect.objectContaining({
          kind: 'insert',
          type: 'Line',
          fields: expect.objectContaining({ quantity: { to: 2 } }),
        }),
      ]),
    );
    await shop.run(async () => shop.orders.remove(await shop.orders.get(order.id)));
    expect(await latest(Order, order.id)).toMatchObject([{ kind: 'delete', type: 'Order' }]);
  });
});
