import { jest } from '@jest/globals';
import { failureOf, sqlKind, useStore } from '@ambit/testing/stores';
import { outbox, outboxMigrations, outboxOf } from 'ambit-uow/outbox';
import { BeforeInsert, Column, Entity, PrimaryColumn } from 'typeorm';
import { until, useBank } from './bank.js';

class Close {
  constructor(readonly id: string) {}
}

const HOUR = 3_600_000;

describe('a delayed command', () => {
  const bank = useBank();
  let closed: string[];
  const runAll = () => bank.skipAhead().then(() => bank.outbox.drain());
  beforeAll(() => bank.outbox.handle(Close, bank.slot('close'), { name: 'close', delay: HOUR }));
  beforeEach(() => {
    closed = [];
    bank.when('close', ({ id }) => closed.push(id));
  });

  it('runs when it is due, and not before', async () => {
    const at = new Date('2100-01-02T03:04:05.678Z');
    await bank.outbox.schedule(new Close('now'));
    await bank.outbox.schedule(new Close('delay'), { delay: 90 * 24 * HOUR });
    await bank.outbox.schedule(new Close('at'), { at });

    await bank.outbox.drain();

    expect(closed).toEqual(['now']);
    const jobs = await bank.db
      .sql(`select run_at, round(extract(epoch from run_at - now()) / 86400)::int as days
      from graphile_worker.jobs order by run_at`);
    expect(jobs).toMatchObject([{ days: 90 }, { run_at: at }]);
  });

  it('commits and rolls back with the unit and its savepoints', async () => {
    const failing = (id: string) => async () => {
      await bank.outbox.schedule(new Close(id));
      throw new Error('No.');
    };
    await failureOf(bank.ambit.run(failing('unit')));
    await bank.ambit.run(async () => {
      await bank.outbox.schedule(new Close('kept'));
      await failureOf(bank.ambit.run(failing('savepoint'), { propagation: 'nested' }));
    });
    await runAll();
    expect(closed).toEqual(['kept']);
  });

  it('is replaced or cancelled by its key, within its tenant', async () => {
    const key = "it's: a key";
    await bank.outbox.schedule(new Close('old'), { key, delay: HOUR });
    await bank.outbox.schedule(new Close('cancelled'), { key: 'other', delay: HOUR });
    await bank.ambit.request(() => bank.outbox.schedule(new Close('north'), { key }), {
      tenant: 'north',
    });
    await bank.ambit.run(async () => {
      await bank.outbox.schedule(new Close('newer'), { key });
      await bank.outbox.schedule(new Close('newest'), { key });
      await bank.outbox.cancel('other');
      await bank.outbox.cancel('unknown');
    });
    await runAll();
    expect(closed.sort()).toEqual(['newest', 'north']);
  });

  it('can schedule its own next run under its own key', async () => {
    bank.when('close', async ({ id }) => {
      closed.push(id);
      if (id === 'one') await bank.outbox.schedule(new Close('two'), { key: 'k', delay: HOUR });
    });
    await bank.outbox.schedule(new Close('one'), { key: 'k' });
    await runAll();
    await runAll();
    expect(closed).toEqual(['one', 'two']);
    await bank.emptied();
  });

  it('can be cancelled while it waits for a retry, or while the attempt that fails runs', async () => {
    bank.when('close', async ({ id }) => {
      closed.push(id);
      if (id === 'running') await bank.ambit.request(() => bank.outbox.cancel(id));
      throw new Error('No.');
    });
    for (const key of ['waiting', 'running']) await bank.outbox.schedule(new Close(key), { key });
    await bank.outbox.drain();
    await bank.outbox.cancel('waiting');
    await runAll();
    expect(closed).toEqual(['waiting', 'running']);
    expect(await bank.outbox.backlog()).toEqual({ due: 0, delayed: 0, running: 0, dead: 0 });
  });

  it.each([
    [{ delay: -1 }, '`delay` must be'],
    [{ delay: NaN }, '`delay` must be'],
    [{ at: new Date('x') }, '`at` must be'],
    [{ at: new Date(), delay: 1 }, 'left out'],
    [{ key: '' }, '`key` must be'],
    [{ after: 1 }, 'no option `after`'],
  ])('refuses %j', async (options, message) => {
    await expect(bank.outbox.schedule(new Close('a'), options as any)).rejects.toThrow(message);
  });

  it('is refused at once if nothing would handle it', async () => {
    await expect(bank.outbox.schedule(new (class Open {})())).rejects.toThrow(
      'Open has no durable handler',
    );
  });
});

describe('a recurring command', () => {
  class CloseDay {
    constructor(readonly due: Date) {}
  }
  const bank = useBank();
  // Twelve hours from now, so that no run falls due during a test.
  const lastDue = new Date(Math.floor(Date.now() / HOUR) * HOUR - 12 * HOUR);
  const user = { id: 'cron' };
  let runs: any[];
  let tenants: () => any;
  const idleFor = async (hours: number) => {
    await bank.outbox.drain();
    await bank.db.sql(
      `update graphile_worker._private_known_crontabs
       set last_execution = null, known_since = now() - $1 * interval '1 hour'`,
      [hours],
    );
  };
  beforeAll(() => {
    const cron = `0 ${lastDue.getUTCHours()} * * *`;
    const command = (due: Date) => new CloseDay(due);
    bank.outbox.handle(
      CloseDay,
      (command, uow) => runs.push({ command, tenant: uow.tenant, user: uow.user }),
      {
        name: 'close-day',
        repeat: { cron, command, user, tenants: () => tenants(), catchUp: 72 * HOUR },
      },
    );
    bank.outbox.handle(Close, () => runs.push('stale'), {
      name: 'short-lived',
      repeat: { cron, command: () => new Close('a'), catchUp: HOUR },
    });
  });
  beforeEach(() => {
    runs = [];
    tenants = () => ['north'];
  });
  afterEach(() => jest.restoreAllMocks());

  it('does not run for a time before its schedule was known', async () => {
    await idleFor(11);
    await bank.outbox.drain();
    expect(runs).toEqual([]);
  });

  it('makes up for the latest run that was missed, within `catchUp`, and only once', async () => {
    await idleFor(100);
    await bank.outbox.drain();
    await bank.outbox.drain();
    expect(runs).toStrictEqual([{ command: new CloseDay(lastDue), tenant: 'north', user }]);
  });

  it('runs once for each tenant, however many workers there are', async () => {
    tenants = async () => ['north', 'south', 'north'];
    await idleFor(13);
    await Promise.all([1, 2, 3, 4].map(() => bank.work({ listen: false })));
    await bank.emptied();
    expect(runs.map(({ tenant }) => tenant).sort()).toEqual(['north', 'south']);
  });

  it('is tried again if it could not be enqueued, and then looked for at each minute', async () => {
    tenants = () => 'north';
    await idleFor(13);
    const timers = jest.spyOn(globalThis, 'setTimeout');
    await bank.work();
    expect(bank.db.warnings).toMatchObject([
      { code: 'DELIVERY_FAILED', message: expect.stringContaining('close-day') },
    ]);

    tenants = () => ['north'];
    const index = timers.mock.calls.findLastIndex(([, wait]) => wait === 5_000);
    const retry = timers.mock.calls[index][0];
    clearTimeout(timers.mock.results[index].value);
    timers.mockClear();
    retry();
    await until(() => runs.length > 0);

    const waits = timers.mock.calls.filter(([callback]) => `${callback}` === `${retry}`);
    expect(waits).toHaveLength(1);
    expect(waits[0][1]).toBeLessThan(60_100);
  });
});

describe('a schedule that is not valid', () => {
  const bank = useBank();
  const repeat = (more: object) => () =>
    bank.outbox.handle(Close, () => undefined, {
      name: 'nightly',
      repeat: { cron: '0 25 * * *', command: () => new Close('a'), ...more },
    });

  it('is refused by name, before a worker starts', async () => {
    const options = [
      { cron: 5 },
      { command: {} },
      { timeZone: 'Mars' },
      { catchUp: 1 },
      { user: 1 },
    ];
    for (const bad of options)
      expect(repeat(bad)).toThrow(`repeat.${Object.keys(bad)[0]} of nightly`);
    repeat({})();
    await expect(bank.work()).rejects.toThrow(
      "The schedule of nightly, '0 25 * * *', is not valid",
    );
  });
});

describe('a command that an insert listener schedules', () => {
  @Entity()
  class Offer {
    @PrimaryColumn('int') id = 1;
    @Column('text') name = '';

    @BeforeInsert() closeLater() {
      return outboxOf(db.ambit).schedule(new Close(this.name));
    }
  }
  const ambit = { plugins: [outbox()] };
  const db = useStore(sqlKind, {
    entities: [Offer],
    synchronize: true,
    migrations: outboxMigrations,
    ambit,
  });

  it('is dropped with an object that `getOrAdd` could not insert', async () => {
    const closed: string[] = [];
    const messages = outboxOf(db.ambit);
    messages.handle(Close, ({ id }) => void closed.push(id), { name: 'close' });
    const offer = (uow, name) =>
      uow.getOrAdd(Offer, { id: 1, name }, () => Object.assign(new Offer(), { name }));
    await db.ambit.run((uow) => offer(uow, 'first'));
    await db.ambit.run(async (uow) => {
      await messages.schedule(new Close('own'));
      expect((await failureOf(offer(uow, 'second'))).code).toBe('CONSTRAINT');
    });
    await messages.drain();
    expect(closed.sort()).toEqual(['first', 'own']);
  });
});
