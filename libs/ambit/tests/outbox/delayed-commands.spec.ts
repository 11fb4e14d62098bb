import { failureOf } from '@ambit/testing/stores';
import { useBank } from './bank.js';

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
