import { failureOf, gate, useStore, waitForLock } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import type { RunOptions, Unit } from 'ambit-uow';
import pg from 'pg';
import { EntitySchema } from 'typeorm';

class Account {
  [field: string]: any;
}
class Card {
  [field: string]: any;
}
class Payment {
  [field: string]: any;
}

const id = { type: 'int', primary: true } as const;
const int = { type: 'int' } as const;
const schema = (target: any, columns: any, relations?: any) =>
  new EntitySchema<any>({ name: target.name, target, columns, relations });
const mappings = (versioned: boolean) => [
  schema(
    Account,
    {
      id,
      balance: int,
      views: int,
      email: { type: 'text' },
      rate: { type: 'numeric', precision: 5, scale: 2 },
      settings: { type: 'json' },
      ...(versioned && { version: { ...int, version: true } }),
    },
    { cards: { type: 'one-to-many', target: 'Card', inverseSide: 'account', cascade: true } },
  ),
  schema(
    Card,
    { id, spent: int, cap: int },
    { account: { type: 'many-to-one', target: 'Account', inverseSide: 'cards', nullable: false } },
  ),
  schema(Payment, { id, amount: int }, { account: { type: 'many-to-one', target: 'Account' } }),
];

describeOnServer.each([
  ['a version column', true],
  ['xmin', false],
])('a tracked row that the database changes, with %s', (_, versioned) => {
  const db = useStore('postgres', { entities: mappings(versioned), proxy: true });
  const bump = versioned ? ', version = version + 1' : '';
  const DEPOSIT = `update account set balance = balance + 50${bump} where id = 1`;
  const get = (options?: any) => db.ambit.repository(Account).get(1, options);
  const row = async () => (await db.sql('select * from account where id = 1'))[0];
  let attempts: number;
  const run = <T>(work: (uow: Unit) => T | Promise<T>, options?: RunOptions) =>
    db.ambit.run((uow) => (attempts++, work(uow)), options);

  // Made after the start, so that nothing can have read them from the catalog.
  beforeAll(async () => {
    await db.sql(`create function deposit() returns void language sql as $$ ${DEPOSIT} $$`);
    await db.sql(`create procedure deposit_twice() language plpgsql as $$ begin
      begin ${DEPOSIT}; exception when others then null; end; ${DEPOSIT.replace('50', '0')}; end $$`);
    await db.sql(
      `create function post() returns trigger language plpgsql as $$ begin ${DEPOSIT}; return new; end $$`,
    );
    await db.sql(
      'create trigger post after insert on payment for each row execute function post()',
    );
  });
  beforeEach(async () => {
    attempts = 0;
    await db.sql(
      `insert into account select n, 100, 0, 'a@x', 1, '{}'${versioned ? ', 1' : ''} from generate_series(1, 2) n`,
    );
    await db.sql('insert into card values (1, 0, 10, 1), (2, 0, 10, 1)');
  });

  const WAYS: Record<string, (uow: Unit) => Promise<unknown>> = {
    sql: (uow) => uow.sql(DEPOSIT),
    manager: (uow) => uow.manager.increment(Account, { id: 1 }, 'balance', 50),
    function: (uow) => uow.sql('select deposit()'),
    procedure: (uow) => uow.sql('call deposit_twice()'),
    trigger: (uow) => {
      db.ambit
        .repository(Payment)
        .add(Object.assign(new Payment(), { id: 1, amount: 50, account: { id: 1 } }));
      return uow.flush();
    },
    'savepoint, after a key share': async (uow) => {
      await uow.sql('select from account for key share');
      await db.ambit.run(() => uow.sql(DEPOSIT), { propagation: 'nested' });
    },
  };

  describe.each(Object.entries(WAYS))("by the unit's own %s", (_, deposit) => {
    it.each([undefined, 'update', 'share', 'optimistic'])(
      'commits an edit of another column, with lock %s',
      async (lock) => {
        const account = await run(async (uow) => {
          const account = await get({ lock });
          await deposit(uow);
          account.views = 7;
          db.proxy.reset();
          return account;
        });
        expect(db.proxy.roundTrips).toBe(1);
        expect(await row()).toMatchObject({
          balance: 150,
          views: 7,
          ...(versioned && { version: account.version }),
        });
        if (versioned) expect(account.version).toBeGreaterThan(2);
      },
    );

    it.each([undefined, 'update'])(
      'refuses an edit of the same column at once, with lock %s',
      async (lock) => {
        const unit = run(
          async (uow) => {
            const account = await get({ lock });
            await deposit(uow);
            account.balance -= 1;
          },
          { retry: 3 },
        );
        expect(await failureOf(unit)).toMatchObject({
          code: 'CONFLICT',
          reason: 'own-write',
          message: expect.stringMatching(/balance of Account 1.*refresh/),
        });
        expect([attempts, (await row()).balance]).toEqual([1, 100]);
      },
    );

    it('gives the fresh values to a later load, which keeps the edits so far', async () => {
      await run(async (uow) => {
        const account = await get();
        const { settings, cards } = account;
        await deposit(uow);
        account.views = 7;
        expect(account.balance).toBe(100);
        expect(await get()).toBe(account);
        account.balance -= 1;
        settings.dark = true;
        cards.pop();
      });
      expect(await row()).toMatchObject({ balance: 149, views: 7, settings: { dark: true } });
      expect(await db.sql('select id from card')).toEqual([{ id: 1 }]);
    });

    it.each([false, true])(
      "does not swallow a rival's earlier commit (loaded again: %s)",
      async (again) => {
        const unit = run(async (uow) => {
          const account = await get();
          await db.sql(`update account set email = 'rival@x'${bump} where id = 1`);
          await deposit(uow);
          if (again) await get();
          account.views = 7;
        });
        expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT', reason: 'version' });
      },
    );

    it("does not swallow a rival's commit that it waited for", async () => {
      const rival = new pg.Client(db.url);
      await rival.connect();
      const loaded = gate();
      await rival.query(`begin; update account set email = 'rival@x'${bump} where id = 1`);
      const unit = failureOf(
        run(async (uow) => {
          const account = await get();
          loaded.open();
          await deposit(uow);
          account.views = 7;
        }),
      );
      await loaded.opened;
      await waitForLock(db);
      await rival.query('commit').finally(() => rival.end());
      expect(await unit).toMatchObject({ code: 'CONFLICT', reason: 'version' });
    });
  });

  it('finds an aggregate by the values that its own SQL gave it', async () => {
    await run(async (uow) => {
      const account = await get();
      await uow.sql(DEPOSIT);
      account.views = 7;
      expect(await db.ambit.repository(Account).matching((a: any) => a.balance.eq(150))).toEqual([
        account,
      ]);
      expect(account).toMatchObject({ balance: 150, views: 7 });
    });
  });

  it('shows the children that its own SQL added, changed and removed', async () => {
    await run(async (uow) => {
      const account = await get();
      const [first] = account.cards;
      await uow.sql(
        'update card set spent = 5; delete from card where id = 2; insert into card values (3, 0, 10, 1)',
      );
      first.cap = 20;
      account.cards.push(Object.assign(new Card(), { id: 4, spent: 0, cap: 1 }));
      await get();
      expect(account.cards.map(({ id, spent }: Card) => [id, spent])).toEqual([
        [1, 5],
        [4, 0],
        [3, 0],
      ]);
      expect(account.cards[0]).toBe(first);
    });
    expect(await db.sql('select id, spent, cap from card order by id')).toEqual([
      { id: 1, spent: 5, cap: 20 },
      { id: 3, spent: 0, cap: 10 },
      { id: 4, spent: 0, cap: 1 },
    ]);
  });

  it.each([
    [
      'a child that it changed',
      'update card set spent = 5',
      (account: Account) => account.cards[0].spent++,
    ],
    ['a child that it removed', 'delete from card', (account: Account) => account.cards[0].spent++],
    [
      'a root that it removed',
      'delete from card; delete from account',
      (account: Account) => account.views++,
    ],
  ])('refuses an edit of %s', async (_, sql, edit) => {
    const unit = run(async (uow) => {
      const account = await get();
      await uow.sql(sql);
      edit(account);
    });
    expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT', reason: 'own-write' });
  });

  it('no longer finds a root that it removed, and may remove it again', async () => {
    await run(async (uow) => {
      const accounts = db.ambit.repository(Account);
      const [, second] = await accounts.getMany([1, 2]);
      await uow.sql('delete from card; delete from account');
      expect(await accounts.find(1)).toBeUndefined();
      accounts.remove(second);
    });
    expect(await row()).toBeUndefined();
  });

  it('forgets what a savepoint that rolled back did', async () => {
    const unit = run(async (uow) => {
      const account = await get();
      const undone = async () => (await uow.sql(DEPOSIT), await get(), Promise.reject(new Error()));
      await failureOf(db.ambit.run(undone, { propagation: 'nested' }));
      expect(account.balance).toBe(100);
      await db.sql(`update account set email = 'rival@x'${bump} where id = 1`);
      account.views = 7;
    });
    expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT' });
  });

  it('locks no row, and adds no round trip, for SQL that leaves the tracked rows alone', async () => {
    await run(async (uow) => {
      await get();
      db.proxy.reset();
      await uow.sql('delete from payment');
      await get();
      expect(db.proxy.roundTrips).toBe(1);
      await uow.sql('update account set views = 1 where id = 2');
      await db.sql('select from account where id = 1 for update nowait');
    });
  });

  it('still runs SQL under a search path in which its tables are not found', async () => {
    await db.sql('create schema if not exists elsewhere');
    await run(async (uow) => {
      await get();
      await uow.sql('set local search_path = elsewhere');
      await uow.sql('insert into public.card values (3, 0, 1, 2)');
    });
    expect(await db.sql('select from card')).toHaveLength(3);
  });

  it('sees a trigger that rewrites the row, though it was made after the start', async () => {
    await db.sql(
      `create function visit() returns trigger language plpgsql as $$ begin new.views = old.views + 1; return new; end $$`,
    );
    await db.sql(
      'create trigger visit before update on account for each row execute function visit()',
    );
    const views = run(async (uow) => {
      (await get()).balance++;
      await uow.flush();
      return (await get()).views;
    });
    expect(await views.finally(() => run((uow) => uow.sql('drop function visit cascade')))).toBe(1);
  });

  it('still alters and truncates a table whose rows it tracks', async () => {
    await run(async (uow) => {
      const account = await get();
      await uow.sql('alter table account add extra int; alter table account drop extra');
      await uow.sql('truncate card');
      expect((await get()).cards).toEqual([]);
      account.views++;
    });
  });

  it("gives CONFLICT for a rival's write of a child's column, under the root's lock too", async () => {
    await run(
      async () => {
        const account = await get({ lock: 'update' });
        if (attempts === 1) await db.sql('update card set spent = spent + 5');
        account.cards[0].spent += 1;
      },
      { retry: 1 },
    );
    expect([attempts, await db.sql('select spent from card where id = 1')]).toEqual([
      2,
      [{ spent: 6 }],
    ]);
  });

  it('does not delete a child that a rival has moved to another owner', async () => {
    await run(
      async () => {
        const account = await get();
        if (attempts === 1) await db.sql('update card set "accountId" = 2 where id = 1');
        account.cards = [];
      },
      { retry: 1 },
    );
    expect([attempts, await db.sql('select "accountId" from card where id = 1')]).toEqual([
      2,
      [{ accountId: 2 }],
    ]);
  });

  it('does not take a value that the column rounded, or a trigger rewrote, for a change', async () => {
    await db.sql(
      `create function tidy() returns trigger language plpgsql as $$ begin new.email = lower(new.email); return new; end $$`,
    );
    const edit = (account: Account, n: number) =>
      Object.assign(account, { rate: `${n}.005`, email: `A${n}@X`, settings: { b: n, a: 1 } });
    await run((uow) =>
      uow.sql(
        'create trigger tidy before insert or update on account for each row execute function tidy()',
      ),
    );
    const account = await run(async (uow) => {
      const added = edit(Object.assign(new Account(), { id: 3, balance: 0, views: 0 }), 1);
      db.ambit.repository(Account).add(added);
      await uow.flush();
      edit(added, 2);
      await uow.flush();
      expect((await db.ambit.repository(Account).get(3)).email).toBe('a2@x');
      return edit(added, 3);
    });
    await run((uow) => (uow.attach(account), edit(account, 4)));
    await run((uow) => uow.sql('drop function tidy cascade'));
    await run((uow) => (uow.attach(account), edit(account, 5)));
    await run((uow) => (uow.attach(account), edit(account, 6)));
    expect(await db.sql('select rate from account where id = 3')).toEqual([{ rate: '6.01' }]);
  });

  if (!versioned) return;

  describe('by a rival who leaves the version alone', () => {
    it.each([1, 3, 150])(
      'gives CONFLICT for a column that both wrote, among %i rows',
      async (count) => {
        await db.sql(
          `insert into account select n, 100, 0, 'a@x', 1, '{}', 1 from generate_series(3, 150) n`,
        );
        const unit = run(async () => {
          const accounts = await db.ambit
            .repository(Account)
            .getMany(Array.from({ length: count }, (_, n) => n + 1));
          await db.sql('update account set balance = 99 where id = $1', [count]);
          for (const account of accounts) account.balance -= 1;
        });
        expect(await failureOf(unit)).toMatchObject({
          code: 'CONFLICT',
          reason: 'version',
          id: count,
        });
      },
    );

    it('gives CONFLICT after a flush of another column, and for a type with no `=`', async () => {
      const unit = run(async (uow) => {
        const account = await get();
        await db.sql(`update account set settings = '{"theirs": 1}'`);
        account.views++;
        await uow.flush();
        account.settings.mine = 1;
      });
      expect(await failureOf(unit)).toMatchObject({ code: 'CONFLICT', reason: 'version' });
    });

    it('lets a counter that the unit does not write count on, in one round trip', async () => {
      await run(async () => {
        const account = await get();
        await db.sql('update account set views = views + 1');
        account.balance -= 1;
        db.proxy.reset();
      });
      expect(db.proxy.roundTrips).toBe(1);
      expect(await row()).toMatchObject({ balance: 99, views: 1 });
    });
  });
});

describeOnServer('a lazy relation of a child', () => {
  const db = useStore('postgres', {
    entities: [
      schema(
        Account,
        { id },
        { cards: { type: 'one-to-many', target: 'Card', inverseSide: 'account', cascade: true } },
      ),
      schema(
        Card,
        { id },
        {
          account: { type: 'many-to-one', target: 'Account', inverseSide: 'cards' },
          last: { type: 'many-to-one', target: 'Payment', lazy: true },
        },
      ),
      schema(Payment, { id }),
    ],
  });

  it("follows the key that the unit's own SQL has left", async () => {
    await db.sql('insert into payment values (1), (2)');
    await db.sql('insert into account values (1)');
    await db.sql('insert into card (id, "accountId", "lastId") values (1, 1, 1)');
    await db.ambit.run(async (uow) => {
      const [card] = (await db.ambit.repository(Account).get(1)).cards;
      await uow.sql('update card set "lastId" = 2');
      expect((await card.last).id).toBe(2);
      expect(uow.changes()).toEqual([]);
    });
  });
});
