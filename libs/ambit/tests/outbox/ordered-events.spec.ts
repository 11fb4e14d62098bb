import { failureOf } from '@ambit/testing/stores';
import { Deposited, Ticket, useBank } from './bank.js';

class Scanned {
  constructor(readonly parcel: any) {}
}

describe('events that are ordered', () => {
  const bank = useBank();
  let handled: string[];
  const failingOn = (bad: (event: Deposited, attempt: number) => boolean) =>
    bank.when('ledger', (event, uow, { attempt }) => {
      if (bad(event, attempt)) throw new Error('No.');
      uow.afterCommit(() => handled.push(`${event.accountId}${event.amount}`));
    });
  beforeAll(() => {
    bank.outbox.on(Deposited, bank.slot('ledger'), {
      name: 'ledger',
      ordered: true,
      retries: 1,
      delay: 5,
    });
    bank.outbox.on(Scanned, bank.slot('scan'), {
      name: 'scan',
      ordered: (e) => e.parcel,
      retries: 0,
    });
  });
  beforeEach(() => void (handled = []));

  it('keep their order through retries, with several workers and several writers', async () => {
    const balances: Record<string, number[]> = { a: [], b: [] };
    bank.when('ledger', ({ accountId, amount }, uow, { attempt }) => {
      if (amount % 3 === 0 && attempt === 1) throw new Error('No.');
      uow.afterCommit(() => balances[accountId].push(amount));
    });
    await Promise.all([bank.work(), bank.work()]);
    const next = (id: string) =>
      bank.ambit.run(
        async () => {
          const account = await bank.accounts.get(id);
          for (let n = 0; n < 2; n++) {
            const number = account.balance + 1;
            account.deposit(number);
            account.balance = number;
          }
        },
        { retry: 50 },
      );

    await Promise.all([...'ab'.repeat(8)].map(next));
    await bank.emptied();

    const all = Array.from({ length: 16 }, (_, index) => index + 1);
    expect(balances).toEqual({ a: all, b: all });
  });

  async function blockA() {
    failingOn(({ accountId, amount }) => accountId === 'a' && amount === 1);
    for (const [id, amount] of [
      ['a', 1],
      ['a', 2],
      ['b', 1],
      ['a', 3],
    ] as const)
      await bank.deposit(id, amount);
    for (let round = 0; round < 3; round++) await bank.skipAhead().then(() => bank.outbox.drain());
    expect(handled).toEqual(['b1']);
    expect(await bank.outbox.backlog()).toEqual({ due: 0, delayed: 2, running: 0, dead: 1 });
    failingOn(() => false);
    return (await bank.outbox.deadLetters())[0].id;
  }

  it('wait behind a dead letter without using their retries, and follow its replay', async () => {
    await bank.outbox.replay(await blockA());
    await bank.outbox.drain();
    expect(handled).toEqual(['b1', 'a1', 'a2', 'a3']);
  });

  it('go on when the dead letter is discarded', async () => {
    await bank.outbox.discard(await blockA());
    await bank.outbox.drain();
    expect(handled).toEqual(['b1', 'a2', 'a3']);
  });

  it('have no gap for a unit that rolled back', async () => {
    failingOn(() => false);
    await bank.db.sql(
      'alter table ambit.history add constraint small check (changes::text !~ $$"99"$$)',
    );
    await failureOf(bank.deposit('a', 99));
    await bank.db.sql('alter table ambit.history drop constraint small');
    await bank.deposit('a', 1);
    await bank.outbox.drain();
    expect(handled).toEqual(['a1']);
  });

  it('can come from a new aggregate whose key the database gives', async () => {
    failingOn(() => false);
    await bank.ambit.run(() => bank.ambit.repository(Ticket).add(new Ticket('Help')));
    await bank.outbox.drain();
    expect(handled).toEqual(['ticket0']);
  });

  it('can be ordered by a key of their own', async () => {
    let calls = 0;
    bank.when('scan', ({ parcel }) =>
      parcel === 'x' && calls++ === 0 ? Promise.reject('No.') : handled.push(parcel),
    );
    await bank.ambit.run((uow) => [...'xxy'].forEach((parcel) => uow.publish(new Scanned(parcel))));
    await bank.outbox.drain();
    expect(handled).toEqual(['y']);
  });

  it('are refused when nothing says what to order them by', async () => {
    const publish = (event: object) => bank.ambit.run((uow) => uow.publish(event));
    await expect(publish(new Deposited('a', 1))).rejects.toThrow('no stored aggregate recorded');
    await expect(publish(new Scanned(undefined))).rejects.toThrow('must be a string');
  });
});
