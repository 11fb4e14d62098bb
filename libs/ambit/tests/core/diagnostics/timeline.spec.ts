import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { inspect } from 'node:util';
import { failureOf, gate, openStore, sqlKind, useStore } from '@ambit/testing/stores';
import { sqlLog, type TimelineEntry } from 'ambit-uow';
import { Account, entities } from '../lifetime/bank.js';

const db = useStore(sqlKind, { entities });
const accounts = () => db.ambit.repository(Account);

describe('the timeline', () => {
  let entries: any[];
  const listen = (entry: unknown) => void entries.push(entry as TimelineEntry);
  beforeEach(async () => {
    await db.sql("insert into accounts values ('private-id', 0)");
    entries = [];
    subscribe('ambit:timeline', listen);
  });
  afterEach(() => unsubscribe('ambit:timeline', listen));

  it('tells what a unit did, in order', async () => {
    await db.ambit.run(
      async () =>
        void (await db.ambit.run(() => accounts().get('private-id'), { name: 'Find' })).deposit(5),
      { name: 'Deposit' },
    );
    expect(entries).toMatchObject([
      { type: 'begin', unit: { name: 'Deposit', kind: 'write', attempt: 1 } },
      { type: 'round-trip', database: 'main' },
      { type: 'load', aggregate: 'Account', asked: 1, found: 1 },
      { type: 'scope', name: 'Find', propagation: 'required', failed: false },
      { type: 'event', name: 'Deposited' },
      { type: 'changes', rows: 1 },
      { type: 'round-trip', statements: expect.arrayContaining(['COMMIT']) },
      { type: 'end', outcome: 'committed' },
    ]);
    expect(entries[5].values()).toMatchObject([
      { label: "Account 'private-id'", fields: { balance: { from: 0, to: 5 } } },
    ]);
  });

  it('ties a retry to its first attempt, and an inner unit to its parent', async () => {
    let attempt = 0;
    const rival = async () => void (await accounts().get('private-id')).deposit(1);
    await db.ambit.run(
      async () => {
        (await accounts().get('private-id')).deposit(2);
        if (++attempt === 1) await db.ambit.run(rival, { propagation: 'requires-new' });
      },
      { retry: 1 },
    );
    const { id } = entries[0].unit;
    expect(entries.filter(({ type }) => type === 'end' || type === 'retry')).toMatchObject([
      { outcome: 'committed', unit: { parent: id } },
      { outcome: 'rolled-back', failure: 'CONFLICT', unit: { id } },
      { type: 'retry' },
      { outcome: 'committed', unit: { attempt: 2, operation: id, parent: undefined } },
    ]);
  });

  it('shows no value to a subscriber that logs every entry', async () => {
    const clash = async () => {
      await accounts().find('private-other');
      accounts().add(new Account('private-id').deposit(1));
    };
    const options = { tenant: 'private-tenant', user: { id: 'private-user' } };
    await failureOf(db.ambit.request(() => db.ambit.run(clash), options));
    expect(entries.at(-1)).toMatchObject({ failure: 'CONSTRAINT' });
    expect(inspect(entries, { depth: null }) + JSON.stringify(entries)).not.toContain('private-');
  });
});

describe('a warning', () => {
  const ids = Array.from({ length: 21 }, (_, index) => `a${index}`);
  const oneByOne = (count: number) => async () => {
    for (const id of ids.slice(0, count)) await accounts().find(id);
  };

  it('comes once for code that loads one at a time, and not for loads that share a trip', async () => {
    await db.ambit.run(oneByOne(20));
    await db.ambit.run(() => Promise.all(ids.map((id) => accounts().find(id))));
    expect(db.warnings).toEqual([]);
    await db.ambit.read(oneByOne(21), { name: 'ListAccounts' });
    await db.ambit.read(oneByOne(21), { name: 'ListAccounts' });
    expect(db.warnings).toMatchObject([
      { code: 'N_PLUS_ONE', message: expect.stringContaining('ListAccounts loaded Account') },
    ]);
  });

  it('comes for a transaction that is still open, and not for a slow unit that holds none', async () => {
    const warned = gate<any>();
    const ambit = {
      warnAfter: { transactionMs: 1, singleLoads: false as const },
      onWarning: warned.open,
    };
    const store = await openStore('memory', { entities, ambit });
    const repository = store.ambit.repository(Account);
    await store.ambit.run(async () => {
      for (const id of ids) await repository.find(id);
      await new Promise((resolve) => setTimeout(resolve, 5));
    });
    const slow = async (uow: any) => (
      repository.add(new Account('a')),
      await uow.flush(),
      warned.opened
    );
    expect(await store.ambit.run(slow, { name: 'Slow' })).toMatchObject({
      code: 'LONG_TRANSACTION',
      message: expect.stringMatching(/^Slow/),
    });
    await store.close();
  });
});

describe('the SQL log', () => {
  const logs = { plain: [], values: [], slow: [], never: [] } as Record<string, string[]>;
  let sinkFails = false;
  const to = (name: string) => (text: string) => logs[name].push(text);
  const plugins = [
    sqlLog({ write: to('plain') }),
    sqlLog({ write: to('values'), values: true }),
    sqlLog({ write: to('slow'), slowMs: 10 }),
    sqlLog({ write: to('never'), slowMs: 3_600_000 }),
    sqlLog({ write: async () => sinkFails && Promise.reject(new Error('The disk is full.')) }),
  ];
  const logged = useStore(sqlKind, { entities, ambit: { plugins } });
  const sql = (text: string, ...values: unknown[]) =>
    logged.ambit.run((uow) => uow.sql(text, values), { name: 'Ask' });
  beforeEach(() => {
    sinkFails = false;
    for (const lines of Object.values(logs)) lines.length = 0;
  });

  it('has the scope, the time and the statements of each round trip, and no values', async () => {
    await logged.ambit.run(() => logged.ambit.repository(Account).add(new Account('private-id')));
    expect(logs.plain).toEqual([
      expect.stringMatching(
        /^\[main] unit #\d+ \d+\.\d ms\n {2}BEGIN.*insert into.*\n {2}COMMIT$/s,
      ),
    ]);
    await logged.ambit.read((uow) => uow.sql('select $1::text', ['private-id']));
    expect(logs.plain.join()).not.toContain('private-id');
    expect(logs.values[1]).toContain('private-id');
  });

  it('names a failure by its code, since its message may quote a value', async () => {
    await failureOf(sql('select $1::text::int', 'private'));
    expect(logs.plain[0]).toMatch(/^\[main] Ask #\d+ [\d.]+ ms, failed with 22P02\n/);
    expect(logs.plain.join()).not.toContain('private');
  });

  it('hides the values of a statement that names a secret, also inside JSON', async () => {
    await sql('select $1::text as password_hash', 'hunter2');
    await sql('select $1::jsonb', { apiKey: 'hunter2' });
    expect(logs.values.join().match(/\[hidden]/g)).toHaveLength(2);
    expect(logs.values.join()).not.toContain('hunter2');
  });

  it('keeps a statement and its values to one short line', async () => {
    await sql('select\n$1::text', `a\n[main] forged${'x'.repeat(10_000)}`);
    expect(logs.values[0]).toMatch(/\n {2}select \$1::text -- \["a\\n\[main] forgedx{150,200}…"]/);
  });

  it('leaves out what is quicker than `slowMs`', async () => {
    await sql('select pg_sleep(0.02)');
    expect(logs.slow[0]).toContain('pg_sleep');
    expect(logs.never).toEqual([]);
  });

  it('turns a failure of `write` into a warning', async () => {
    sinkFails = true;
    expect(await sql('select 1 as one')).toEqual([{ one: 1 }]);
    expect(logged.warnings[0]).toMatchObject({ code: 'HOOK_FAILED' });
  });

  it.each([{ slow: 1 }, { slowMs: -1 }, { values: 'yes' }, { redact: 'pin' }, { write: 1 }])(
    'refuses %j',
    (options: any) => expect(() => sqlLog(options)).toThrow(Object.keys(options)[0]),
  );
});
