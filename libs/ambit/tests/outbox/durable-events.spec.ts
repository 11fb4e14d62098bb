import { failureOf, gate, waitForLock } from '@ambit/testing/stores';
import { itOnServer } from '@tools/postgres';
import { Deposited, useBank } from './bank.js';

class Noted {
  constructor(readonly note: unknown) {}
}

describe('a durable event', () => {
  const bank = useBank();
  const publish = (event: object) => bank.ambit.run((uow) => uow.publish(event));
  const credit = async ({ amount }: Deposited) => {
    (await bank.accounts.get('b')).balance += amount;
  };
  beforeAll(() => {
    bank.outbox.on(Deposited, bank.slot('deposit'), { name: 'deposit', retries: 2, delay: 60_000 });
    bank.outbox.on(Noted, bank.slot('first'), { name: 'first', retries: 0 });
    bank.outbox.on(Noted, bank.slot('second'), { name: 'second', retries: 0 });
  });

  it('reaches its handler as an instance, and the handler sees what the command wrote', async () => {
    const seen: unknown[] = [];
    bank.when('deposit', async (event) => seen.push(event, (await bank.accounts.get('a')).balance));
    await bank.deposit('a', 5);
    expect(await bank.outbox.backlog()).toEqual({ due: 1, delayed: 0, running: 0, dead: 0 });

    await bank.outbox.drain();

    expect(seen).toStrictEqual([new Deposited('a', 5), 5]);
    expect(await bank.outbox.backlog()).toEqual({ due: 0, delayed: 0, running: 0, dead: 0 });
  });

  it('is not enqueued by a rollback, a savepoint that failed or an attempt that lost', async () => {
    const amounts: number[] = [];
    bank.when('deposit', ({ amount }) => amounts.push(amount));
    const failing = (amount: number) => async () => {
      (await bank.accounts.get('a')).deposit(amount);
      throw new Error('No.');
    };
    await failureOf(bank.ambit.run(failing(1)));
    await bank.ambit.run(() => failureOf(bank.ambit.run(failing(2), { propagation: 'nested' })));
    let attempt = 0;
    await bank.ambit.run(
      async () => {
        (await bank.accounts.get('a')).deposit(10 + ++attempt);
        if (attempt === 1) await bank.db.sql('update accounts set version = version + 1');
      },
      { retry: 1 },
    );

    await bank.outbox.drain();

    expect(amounts).toEqual([12]);
  });

  it('runs as the tenant and user of its cause, and not as whoever delivers it', async () => {
    const seen: unknown[] = [];
    bank.when('deposit', (_, uow) => seen.push([uow.tenant, uow.user]));
    const user = { id: "o'brien", roles: ['clerk'] };
    await bank.ambit.request(() => bank.deposit('a', 1), { tenant: 'north', user });
    await bank.deposit('a', 1);

    await bank.ambit.request(() => bank.outbox.drain(), { tenant: 'south', user: { id: 'root' } });

    expect(seen).toEqual([
      ['north', user],
      [undefined, undefined],
    ]);
  });

  it('keeps awkward text and the values that JSON lacks', async () => {
    const note = { text: 'a\0b \ud800 \'"\\ $1 {,}', at: new Date(5), big: 2n ** 70n };
    let received;
    bank.when('first', (event) => (received = event.note));
    await publish(new Noted(note));
    await bank.outbox.drain();
    expect(received).toEqual(note);
  });

  it.each([
    [new (class Money {})(), 'Noted.note is an instance of Money'],
    ['x'.repeat(1_100_000), 'the limit is 1048576'],
  ])('rolls its unit back if it cannot be stored (%#)', async (note, message) => {
    const error = await failureOf(
      bank.ambit.run(async (uow) => {
        (await bank.accounts.get('a')).balance = 9;
        uow.publish(new Noted(note));
      }),
    );
    expect(error).toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringContaining(message),
    });
    expect(await bank.balance('a')).toBe(0);
  });

  it('is refused if it would arrive as its base class', async () => {
    class Bonus extends Deposited {}
    await expect(publish(new Bonus('a', 1))).rejects.toThrow(
      'Bonus would reach deposit as a plain Deposited',
    );
  });

  it('is reported when its handler throws once, and later events still flow', async () => {
    const deliveries: any[] = [];
    bank.when('deposit', async (event, _, delivery) => {
      deliveries.push({ amount: event.amount, ...delivery });
      await credit(event);
      if (deliveries.length === 1) throw new Error('Not now.');
    });
    await bank.deposit('a', 1);
    await bank.deposit('a', 10);

    await bank.outbox.drain();
    expect(await bank.balance('b')).toBe(10);
    expect(bank.db.warnings).toMatchObject([
      { code: 'DELIVERY_FAILED', cause: { message: 'Not now.' } },
    ]);

    await bank.skipAhead();
    await bank.outbox.drain();
    expect(await bank.balance('b')).toBe(11);
    expect(deliveries[2]).toEqual({ amount: 1, id: deliveries[0].id, attempt: 2 });
  });

  it('waits twice as long after each failure, and then becomes a dead letter', async () => {
    bank.when('deposit', () => Promise.reject(new Error('Bad\0byte.')));
    await bank.deposit('a', 3);
    const waits: number[] = [];
    for (let attempt = 0; attempt < 3; attempt++) {
      await bank.skipAhead();
      await bank.outbox.drain();
      const jobs = await bank.db.sql(
        'select ceil(extract(epoch from run_at - now()) / 60)::int as minutes from graphile_worker.jobs',
      );
      waits.push(jobs[0]?.minutes);
    }
    expect(waits).toEqual([1, 2, undefined]);
    expect(await bank.outbox.deadLetters()).toMatchObject([
      {
        handler: 'deposit',
        type: 'Deposited',
        version: 1,
        data: { accountId: 'a', amount: 3 },
        attempts: 3,
        error: 'Bad\uFFFDbyte.',
      },
    ]);
  });

  it('is replayed for the one handler that failed', async () => {
    const calls: string[] = [];
    bank.when('first', () => calls.push('first'));
    bank.when('second', () => Promise.reject('No.'));
    await publish(new Noted(1));
    await bank.outbox.drain();
    const [letter] = await bank.outbox.deadLetters();
    bank.when('second', () => calls.push('second'));

    await bank.outbox.replay(letter.id);
    await bank.outbox.drain();

    expect(calls).toEqual(['first', 'second']);
    await expect(bank.outbox.replay(letter.id)).rejects.toMatchObject({ code: 'NOT_FOUND' });
    await expect(bank.outbox.discard("1' or true")).rejects.toMatchObject({ code: 'NOT_FOUND' });
  });

  it('shows a tenant only its own dead letters, a page at a time', async () => {
    bank.when('first', () => Promise.reject(new Error('No.')));
    const as = <T>(tenant: string, work: () => T) => bank.ambit.request(work, { tenant });
    for (const [note, tenant] of ['north', 'south', 'north'].entries())
      await as(tenant, () => publish(new Noted(note)));
    await bank.outbox.drain();

    const [first] = await as('north', () => bank.outbox.deadLetters({ limit: 1 }));
    const rest = await as('north', () => bank.outbox.deadLetters({ after: first.id }));

    expect([first, ...rest].map(({ data }) => data)).toEqual([{ note: 0 }, { note: 2 }]);
    await expect(as('south', () => bank.outbox.discard(first.id))).rejects.toMatchObject({
      code: 'NOT_FOUND',
    });
    expect(await bank.outbox.deadLetters()).toHaveLength(3);
  });

  it('takes effect once when it is delivered twice', async () => {
    bank.when('deposit', credit);
    await bank.deposit('a', 7);
    await bank.db.sql(
      `select graphile_worker.add_job('ambit:deposit', payload) from graphile_worker._private_jobs`,
    );

    await bank.outbox.drain();

    expect(await bank.balance('b')).toBe(7);
    expect(bank.db.warnings).toEqual([]);
    await bank.emptied();
  });

  itOnServer('is delivered though a unit with a later id committed first', async () => {
    const amounts: number[] = [];
    const [second, held] = [gate(), gate()];
    bank.when('deposit', ({ amount }) => (amounts.push(amount), second.open()));
    // The first job has its id, and its commit waits at a deferred trigger.
    await bank.db.sql(`create function hold() returns trigger language plpgsql as
      $$ begin perform pg_advisory_xact_lock(7); return null; end $$`);
    await bank.db.sql(`create constraint trigger hold after update on accounts initially deferred
      for each row when (new.id = 'a') execute function hold()`);
    const holder = bank.ambit.run(async (uow) => {
      await uow.sql('select pg_advisory_xact_lock(7)');
      held.open();
      await second.opened;
    });
    await held.opened;
    await bank.work();
    const slow = bank.deposit('a', 1);
    await waitForLock(bank.db);
    await bank.deposit('b', 2);
    await Promise.all([slow, holder]);

    await bank.emptied();
    await bank.db.sql('drop function hold cascade');

    expect(amounts).toEqual([2, 1]);
  });
});

describe('a handler of every event', () => {
  class Money {
    #cents = 150;
    toJSON() {
      return `${this.#cents} cents`;
    }
  }
  class Fee extends Noted {
    static messageName = 'bank.fee';
    static messageVersion = 3;
  }
  const bank = useBank();
  let heard: Record<string, any[]>;
  const hear = (name: string) => (event: object, uow: any, delivery: object) =>
    void heard[name].push({ event, tenant: uow.tenant, ...delivery });
  beforeAll(() => {
    bank.outbox.on(Object, hear('relay'), { name: 'relay', ordered: true });
    bank.outbox.on(Noted, hear('notes'), { name: 'notes', subclasses: true });
  });
  beforeEach(() => void (heard = { relay: [], notes: [] }));

  it("gets each as plain data, with its class's name and version, and its tenant", async () => {
    await bank.ambit.request(() => bank.deposit('a', 5), { tenant: 'north' });
    await bank.outbox.drain();
    const events = [new Fee({ at: new Date(0), price: new Money() }), { plain: 1n }];
    await bank.ambit.run((uow) => events.forEach((event) => uow.publish(event)));
    await bank.outbox.drain();

    expect(heard.relay.map(({ event }) => event)).toStrictEqual([
      { accountId: 'a', amount: 5 },
      { note: { at: new Date(0), price: '150 cents' } },
      { plain: 1n },
    ]);
    expect(heard.relay).toMatchObject([
      { type: 'Deposited', version: 1, tenant: 'north', attempt: 1, id: expect.any(String) },
      { type: 'bank.fee', version: 3 },
      { type: 'Object' },
    ]);
  });

  it('keeps the order of an aggregate, and hears nothing of a savepoint that failed', async () => {
    await bank.ambit.run(async () => {
      const account = await bank.accounts.get('a');
      account.deposit(1);
      const failing = () => (account.deposit(2), Promise.reject(new Error('No.')));
      await failureOf(bank.ambit.run(failing, { propagation: 'nested' }));
      account.deposit(3);
    });
    await bank.db.sql(`update graphile_worker._private_jobs set priority = -id::int`);
    await bank.outbox.drain();
    expect(heard.relay.map(({ event }) => event.amount)).toEqual([1, 3]);
  });

  it('with `subclasses` gets a listed class as an instance, and the others as data', async () => {
    await bank.ambit.run((uow) => [new Noted(1), new Fee(2)].forEach((one) => uow.publish(one)));
    await bank.deposit('a', 1);
    await bank.outbox.drain();
    expect(heard.notes.map(({ event, type }) => [type, event])).toStrictEqual([
      ['Noted', new Noted(1)],
      ['bank.fee', { note: 2 }],
    ]);
  });

  it('fails the unit for an event that is not data, and names the field', async () => {
    const publishing = bank.ambit.run((uow) => uow.publish(new Fee(() => 1)));
    await expect(publishing).rejects.toThrow('bank.fee.note is a function');
  });
});
