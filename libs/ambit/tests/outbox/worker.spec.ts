import { gate } from '@ambit/testing/stores';
import { describeOnServer, itWithPgBouncer, startPgBouncer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { outboxOf } from 'ambit-uow/outbox';
import { Account, Deposited, entities, plugins, until, useBank } from './bank.js';

const NEVER = 3_600_000;

describe('the worker, on the embedded database', () => {
  const bank = useBank('pglite');

  it('shares the one connection with the units that feed it, and needs no poll', async () => {
    const credit = async ({ amount }: Deposited, uow: any) => {
      await uow.sql("update accounts set balance = balance + $1 where id = 'b'", [amount]);
    };
    bank.outbox.on(Deposited, credit, { name: 'credit', ordered: true });
    await bank.work({ pollInterval: NEVER });

    await Promise.all([1, 2, 3, 4, 5, 6].map((amount) => bank.deposit('a', amount)));
    await bank.emptied();

    expect(await bank.balance('b')).toBe(21);
    expect(bank.db.warnings).toEqual([]);
    expect(() => bank.outbox.on(Deposited, credit, { name: 'late' })).toThrow('before `work()`');
  });
});

describeOnServer('the worker', () => {
  // The proxy finds a statement by its text, which a prepared one does not repeat.
  const bank = useBank('postgres', { prepare: false });
  const credit = async ({ amount }: Deposited) => {
    (await bank.accounts.get('b')).balance += amount;
  };
  /** Stands for another process. */
  const another = async (url: string, handler: (event: Deposited) => unknown, options = {}) => {
    const main = postgres({ url, entities, ...options });
    const ambit = await createAmbit({ databases: { main }, plugins, onWarning: () => undefined });
    outboxOf(ambit).on(Deposited, handler, { name: 'credit' });
    return ambit;
  };
  const takenByDeadWorker = (attempts: number) =>
    bank.db.sql(
      `update graphile_worker._private_jobs set locked_by = 'dead', locked_at = now(), attempts = $1`,
      [attempts],
    );
  beforeAll(() =>
    bank.outbox.on(Deposited, bank.slot('credit'), {
      name: 'credit',
      delay: 5,
      unit: { retry: 50 },
    }),
  );
  beforeEach(() => bank.when('credit', credit));

  it("hears of another process's message with no poll", async () => {
    const received = gate<number>();
    await using other = await another(bank.db.url, ({ amount }) => received.open(amount));
    await outboxOf(other).work({ pollInterval: NEVER });
    const listening = `select from pg_stat_activity
      where datname = current_database() and query like 'LISTEN%' and state = 'idle'`;
    await until(async () => (await bank.db.sql(listening)).length > 0);

    await bank.deposit('a', 4);

    expect(await received.opened).toBe(4);
  });

  it('takes over the message of a worker that died', async () => {
    await bank.deposit('a', 4);
    await takenByDeadWorker(1);
    await bank.work({ lease: 100 });
    await bank.emptied();
    expect(await bank.balance('b')).toBe(4);
  });

  it('gives up on a message whose worker dies each time', async () => {
    await bank.deposit('a', 4);
    await takenByDeadWorker(19);
    await bank.work({ lease: 100 });
    await bank.emptied();
    expect(await bank.balance('b')).toBe(0);
    expect(await bank.outbox.deadLetters()).toMatchObject([
      { error: expect.stringContaining('crashing') },
    ]);
  });

  it('renews the lease of a message that is slow', async () => {
    const [started, finish] = [gate(), gate()];
    bank.when('credit', () => (started.open(), finish.opened));
    await bank.deposit('a', 1);
    await bank.work({ lease: 1_500 });
    await started.opened;
    const job = async () =>
      (await bank.db.sql('select locked_at, attempts from graphile_worker.jobs'))[0];
    const first = await job();

    await until(async () => (await job()).locked_at > first.locked_at);

    expect((await job()).attempts).toBe(1);
    finish.open();
  });

  it('applies a message once when two workers hold it at the same time', async () => {
    const finish = gate();
    let holders = 0;
    bank.when('credit', async (event) => {
      await credit(event);
      holders++;
      await finish.opened;
    });
    await bank.deposit('a', 4);
    const worker = await bank.work();
    await until(() => holders === 1);
    await bank.db.sql(
      'update graphile_worker._private_jobs set locked_at = null, locked_by = null',
    );
    await until(() => holders === 2);

    finish.open();
    await worker.stop();

    expect(await bank.balance('b')).toBe(4);
    expect(bank.db.warnings).toEqual([]);
  });

  it.each([
    ['is retried', 1, { delayed: 1, dead: 0 }],
    ['becomes a dead letter', 16, { delayed: 0, dead: 1 }],
  ])('loses no message that fails after its lease ran out: it %s', async (_, attempt, backlog) => {
    const [started, finish] = [gate(), gate()];
    bank.when('credit', () => (started.open(), finish.opened.then(() => Promise.reject('No.'))));
    await bank.deposit('a', 4);
    await bank.db.sql('update graphile_worker._private_jobs set attempts = $1', [attempt - 1]);
    const worker = await bank.work({ concurrency: 1 });
    await started.opened;
    await takenByDeadWorker(attempt);

    const stopped = worker.stop();
    finish.open();
    await stopped;

    const { due, delayed, dead } = await bank.outbox.backlog();
    expect({ delayed: due + delayed, dead }).toEqual(backlog);
  });

  it.each([
    ['its look-up of tasks', 'select id, identifier', false],
    ['the fetch of a job', 'attempts = jobs.attempts + 1', true],
    ["the handler's commit", 'insert into ambit.inbox', true],
    ['the completion of a job', 'where id = $1::bigint', false],
  ])('survives a connection that is cut at %s', async (_, match, deliver) => {
    await bank.deposit('a', 4);
    const cut = bank.db.proxy.cutOn({ from: 'client', match, deliver });
    const worker = await bank.work({ lease: 300 });
    await cut;
    await bank.emptied();
    await worker.stop();
    expect(await bank.balance('b')).toBe(4);
  });

  it('lets a running message commit before its Ambit closes, and takes no other', async () => {
    const [started, finish] = [gate(), gate()];
    const other = await another(bank.db.url, async ({ amount }) => {
      started.open();
      await finish.opened;
      (await other.repository(Account).get('b')).balance += amount;
    });
    await bank.deposit('a', 1);
    await bank.deposit('a', 10);
    await outboxOf(other).work({ concurrency: 1 });
    await started.opened;

    const closed = other.close();
    finish.open();
    await closed;

    expect(await bank.balance('b')).toBe(1);
    expect(await bank.outbox.backlog()).toEqual({ due: 1, delayed: 0, running: 0, dead: 0 });
    await expect(outboxOf(other).work()).rejects.toMatchObject({ code: 'CLOSED' });
  });

  it('gives back a message that outstays the deadline of close', async () => {
    const started = gate();
    const other = await another(bank.db.url, () => (started.open(), new Promise(() => undefined)));
    await bank.deposit('a', 1);
    await outboxOf(other).work();
    await started.opened;

    await other.close({ timeout: 10 });

    expect(await bank.outbox.backlog()).toMatchObject({ running: 0, dead: 0 });
    await bank.skipAhead().then(() => bank.outbox.drain());
    expect(await bank.balance('b')).toBe(1);
  });

  itWithPgBouncer('works behind PgBouncer in transaction mode', async () => {
    const bouncer = await startPgBouncer(bank.db.url, { default_pool_size: 3 });
    const other = await another(bouncer.url, ({ amount }) =>
      other.current().sql("update accounts set balance = balance + $1 where id = 'b'", [amount]),
    );
    try {
      await outboxOf(other).work({ listen: false, pollInterval: 20 });
      for (let amount = 1; amount <= 10; amount++)
        await other.run(async () => (await other.repository(Account).get('a')).deposit(amount));
      await bank.emptied();
      expect(await bank.balance('b')).toBe(55);
    } finally {
      await other.close();
      await bouncer.stop();
    }
  });
});
