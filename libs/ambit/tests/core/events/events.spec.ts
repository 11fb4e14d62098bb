import { failureOf, sqlKind, useStore } from '@ambit/testing/stores';
import { AggregateRoot as NestRoot } from '@nestjs/cqrs';
import { AmbitError } from 'ambit-uow';
import { EntitySchema } from 'typeorm';
import { Account, Deposited, entities } from '../lifetime/bank.js';

class Renamed {}

class Hero extends NestRoot {
  id = 1;
  name = 'first';
  rename(name: string) {
    this.name = name;
    this.apply(new Renamed());
  }
}

const HeroSchema = new EntitySchema<Hero>({
  name: 'Hero',
  target: Hero,
  columns: { id: { type: 'int', primary: true }, name: { type: 'text' } },
});

const db = useStore(sqlKind, { entities: [...entities, HeroSchema] });
const accounts = () => db.ambit.repository(Account);
const balances = async () =>
  (await db.sql('select balance from accounts order by id')).map((row) => row.balance);
const deposit = async (amount: number, id = 'a') => (await accounts().get(id)).deposit(amount);
const INSIDE = { when: 'before-commit' } as const;
const subscriptions: (() => void)[] = [];
const on = (type: any, handler: any, options?: any) =>
  subscriptions.push(db.ambit.on(type, handler, options));
let heard: number[];

beforeEach(async () => {
  await db.sql("insert into accounts values ('a', 0), ('b', 0)");
  heard = [];
  on(Deposited, ({ amount }: Deposited) => heard.push(amount));
});
afterEach(() => subscriptions.splice(0).forEach((stop) => stop()));

describe('a handler after the commit', () => {
  it('runs outside the unit, in its request, and sees what it wrote', async () => {
    let seen: unknown;
    on(Deposited, async (event: Deposited, aggregate: Account) => {
      expect(() => db.ambit.current()).toThrow('no unit of work');
      seen = await db.ambit.read(async (uow) => [
        uow.tenant,
        (await accounts().get(event.account)).balance,
        aggregate.id,
      ]);
    });
    const account = await db.ambit.request(() => db.ambit.run(() => deposit(5)), { tenant: 't' });
    expect([seen, account.pendingEvents, db.warnings]).toEqual([['t', 5, 'a'], [], []]);
  });

  it('hears nothing of a rollback, a failed attempt or a failed savepoint', async () => {
    await failureOf(
      db.ambit.run(
        async (uow) => (await deposit(1), await uow.flush(), Promise.reject(new Error('no'))),
      ),
    );
    let attempt = 0;
    await db.ambit.run(
      async (uow) => {
        await deposit(10 * ++attempt);
        if (attempt === 1) throw new AmbitError('CONFLICT', 'Stale.', { reason: 'version' });
        const inner = async () => {
          await deposit(2);
          await uow.flush();
          await deposit(3);
          uow.publish(new Deposited('a', 4));
          throw new Error('no');
        };
        await failureOf(db.ambit.run(inner, { propagation: 'nested' }));
        await deposit(5);
      },
      { retry: 1 },
    );
    expect([heard, await balances()]).toEqual([
      [20, 5],
      [25, 0],
    ]);
  });

  it('hears once from an object that is added again by a retry', async () => {
    const account = new Account('c').deposit(7);
    let attempt = 0;
    const work = async (uow: any) => {
      accounts().add(account);
      await uow.flush();
      if (++attempt === 1) throw new AmbitError('CONFLICT', 'Stale.', { reason: 'version' });
    };
    await db.ambit.run(work, { retry: 1 });
    expect(heard).toEqual([7]);
  });

  it('hears from aggregates that were removed, or flushed and cleared, but not of dropped edits', async () => {
    await db.ambit.run(async (uow) => {
      await deposit(1);
      await uow.flush();
      await deposit(2);
      uow.clear();
      await uow.refresh(await deposit(3));
      accounts().remove(await deposit(4, 'b'));
    });
    expect(heard).toEqual([1, 4]);
  });

  it('hears once of an event that is both recorded and published', async () => {
    await db.ambit.run(async (uow) => {
      const [a, b] = [await deposit(1), await deposit(2, 'b')];
      uow.publish(a.pendingEvents[0], a);
      uow.publish(b.pendingEvents[0]);
    });
    expect(heard).toEqual([1, 2]);
  });

  it('is reported if it throws, and later events still flow', async () => {
    on(Object, () => Promise.reject(new Error('mail is down')));
    await db.ambit.run(async () => (await deposit(1)).deposit(2));
    expect(heard).toEqual([1, 2]);
    expect(db.warnings.map(({ code }) => code)).toEqual(['HOOK_FAILED', 'HOOK_FAILED']);
  });

  it("hears Nest's aggregates, new or loaded", async () => {
    const names: string[] = [];
    on(Renamed, (_: Renamed, hero: Hero) => names.push(hero.name));
    const [heroes, hero] = [db.ambit.repository(Hero), new Hero()];
    hero.rename('second');
    await db.ambit.run(() => heroes.add(hero));
    await db.ambit.run(async () => (await heroes.get(1)).rename('third'));
    expect([names, hero.getUncommittedEvents()]).toEqual([['second', 'third'], []]);
  });
});

describe('a handler inside the unit', () => {
  it('sees pending changes, and its own commit with them, events and all', async () => {
    on(
      Deposited,
      async ({ account }: Deposited) => {
        const [row] = await db.ambit
          .current()
          .sql<any>("select balance from accounts where id = 'a'");
        if (account === 'a') await deposit(row.balance * 2, 'b');
      },
      INSIDE,
    );
    await db.ambit.run(() => deposit(5));
    expect([heard, await balances()]).toEqual([
      [5, 10],
      [5, 10],
    ]);
  });

  it('rolls the unit back if it throws', async () => {
    on(Deposited, () => Promise.reject(new Error('over the limit')), INSIDE);
    await expect(db.ambit.run(() => deposit(5))).rejects.toThrow('over the limit');
    expect([heard, await balances()]).toEqual([[], [0, 0]]);
  });

  it.each([1, 2, 10])('is stopped in a cycle where each event raises %i more', async (fanOut) => {
    const raise = (_: Deposited, account: Account) =>
      Array.from({ length: fanOut }, () => account.deposit(1));
    on(Deposited, raise, INSIDE);
    const failure = await failureOf(db.ambit.run(() => deposit(1)));
    expect(failure).toMatchObject({
      code: 'EVENT_CASCADE',
      message: expect.stringContaining('Deposited'),
    });
    expect([heard, await balances()]).toEqual([[], [0, 0]]);
  });

  it("is bound by the unit's signal", async () => {
    const abort = new AbortController();
    on(Deposited, () => new Promise(() => abort.abort()), INSIDE);
    expect((await failureOf(db.ambit.run(() => deposit(1), { signal: abort.signal }))).code).toBe(
      'TIMEOUT',
    );
  });

  it('runs once for an open unit, at its commit, even if that is called twice', async () => {
    let calls = 0;
    on(Deposited, () => calls++, INSIDE);
    const unit = db.ambit.open();
    await unit.run(() => deposit(1));
    expect(calls).toBe(0);
    await Promise.allSettled([unit.commit(), unit.commit()]);
    expect([calls, heard]).toEqual([1, [1]]);
  });
});

it('refuses a subscription or an event that could never work', async () => {
  expect(() => db.ambit.on('Deposited' as any, () => 1)).toThrow('the class of an event');
  expect(() => db.ambit.on(Deposited, () => 1, { when: 'later' as any })).toThrow('before-commit');
  expect((await failureOf(db.ambit.read((uow) => uow.publish({})))).code).toBe('READ_ONLY');
});
