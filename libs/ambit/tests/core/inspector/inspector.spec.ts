import { once } from 'node:events';
import { get } from 'node:http';
import { failureOf, sqlKind, useStore } from '@ambit/testing/stores';
import { expressScope, inspector } from 'ambit-uow';
import express from 'express';
import { Account, entities } from '../lifetime/bank.js';

const db = useStore('memory', { entities });
const accounts = () => db.ambit.repository(Account);
const environment = process.env.NODE_ENV;
let stop: (() => void) | undefined;
afterEach(() => {
  process.env.NODE_ENV = environment;
  stop?.();
});

const mount = (options: object = {}, ...before: any[]) => serve(db.ambit, options, before);

async function serve(ambit: any, options: object = {}, before: any[] = []) {
  const server = express()
    .use('/inspector', ...before, inspector(ambit, options))
    .listen(0, '127.0.0.1');
  await once(server, 'listening');
  stop = () => void server.close();
  const ask = async (query = '', headers = {}) => {
    const { port } = server.address() as any;
    const [response] = await once(
      get({ host: '127.0.0.1', port, path: `/inspector${query}`, headers, agent: false }),
      'response',
    );
    return {
      status: response.statusCode,
      headers: response.headers,
      text: (await response.toArray()).join(''),
    };
  };
  const list = async () => JSON.parse((await ask('?data=0')).text).operations;
  const latest = async () => JSON.parse((await ask(`?data=${(await list())[0].id}`)).text).selected;
  const named = async (name: string) => {
    const { id } = (await list()).find((each: any) => each.name === name);
    return JSON.parse((await ask(`?data=${id}`)).text).selected;
  };
  return { ask, list, latest, named };
}

it("shows a command's diff, events and outcome, and hides secrets", async () => {
  const { latest } = await mount();
  await db.ambit.run(() => accounts().add(new Account('a')));
  const pay = async (uow: any) => {
    (await accounts().get('a')).deposit(5).password = 'hunter2';
    uow.publish({ login: { apiKey: 'hunter2' } });
  };
  await db.ambit.request(() => db.ambit.run(pay, { name: 'Pay' }), { user: { id: 'u' } });
  const operation = await latest();
  expect(operation.summary).toMatchObject({
    name: 'Pay',
    outcome: 'committed',
    user: 'u',
    rows: 1,
  });
  expect(operation.steps.map(({ type }: any) => type)).toEqual([
    'begin',
    'load',
    'event',
    'event',
    'changes',
    'end',
  ]);
  expect(operation.steps[4].changes).toEqual([
    {
      aggregate: "Account 'a'",
      kind: 'update',
      type: 'Account',
      fields: [
        ['balance', '0', '5'],
        ['password', 'null', '•••'],
      ],
    },
  ]);
  expect(JSON.stringify(operation)).not.toContain('hunter2');
});

it('shows a value as it prints, unless its text could give a secret away', async () => {
  const { latest } = await mount();
  class Amount {
    cents = 675n;
    toString = () => '6.75';
  }
  class Secret {
    #text = 'hunter2';
    toString = () => this.#text;
  }
  const event = {
    price: new Amount(),
    day: { toJSON: () => '2024-03-05' },
    broken: { toString: () => JSON.parse('') },
    bare: Object.assign(Object.create(null), { a: 1 }),
    login: { inner: { password: 'hunter2' }, toString: () => 'me:hunter2' },
    url: new URL('https://me:hunter2@shop.example'),
    kept: new Secret(),
    toString: () => 'an event',
  };
  await db.ambit.run((uow) => uow.publish(event));
  const [text] = (await latest()).steps[1].texts;
  expect(text).toMatch(/^{ price: 6.75, day: 2024-03-05, broken: {.*bare: { a: 1 }.*kept: {/);
  expect(text).not.toContain('hunter2');
});

describe('a failure on PostgreSQL', () => {
  const sql = useStore(sqlKind, { entities });
  const deposit = async (id: string, amount = 1) =>
    void (await sql.ambit.repository(Account).get(id)).deposit(amount);
  const aside = (name: string, work: (uow: any) => unknown) =>
    sql.ambit.run(work, { name, propagation: 'requires-new' });
  const ofType = ({ steps }: any, type: string) => steps.filter((step: any) => step.type === type);
  const failedTrip = (operation: any) =>
    ofType(operation, 'round-trip').find(({ tone }: any) => tone === 'bad');
  beforeEach(() => sql.sql("insert into accounts values ('a', 0), ('b', 0)"));

  it('is shown as a conflict, with its statement and its winner, and no advice to retry', async () => {
    const { named } = await serve(sql.ambit);
    await aside('Earlier', () => deposit('a'));
    let attempt = 0;
    const pay = async () => {
      await deposit('a', 5);
      if (++attempt > 1) return;
      await aside('Rival', () => deposit('a'));
      await aside('Bystander', () => deposit('b'));
      await aside('Rewound', async () => {
        const undone = async (uow: any) => {
          await deposit('a');
          await uow.flush();
          throw new Error('undone');
        };
        await failureOf(sql.ambit.run(undone, { propagation: 'nested' }));
      });
    };
    await sql.ambit.run(pay, { name: 'Pay', retry: 1 });

    const operation = await named('Pay');
    const trip = failedTrip(operation);
    expect(trip.title).toMatch(/COMMIT on main: conflict$/);
    expect(trip.texts[trip.failed]).toMatch(/update "?(public"?\."?)?accounts/i);
    expect(ofType(operation, 'end')).toMatchObject([
      {
        texts: ["Account 'a' was changed or removed after this unit read it."],
        winner: { name: 'Rival', id: (await named('Rival')).summary.id },
      },
      { title: 'Committed' },
    ]);
  });

  it('names no winner that it did not see, and advises `retry` where there is none', async () => {
    const { named } = await serve(sql.ambit, { ignore: ['Unseen'] });
    await aside('Earlier', () => deposit('a'));
    const pay = async () => {
      await deposit('a', 5);
      await aside('Unseen', () => deposit('a'));
    };
    await failureOf(sql.ambit.run(pay, { name: 'Pay' }));
    const [end] = ofType(await named('Pay'), 'end');
    expect([end.winner, end.texts]).toEqual([undefined, [expect.stringContaining('pass `retry`')]]);
  });

  it.each([
    ['CONSTRAINT', /insert into/i, () => sql.ambit.repository(Account).add(new Account('a'))],
    ['22012', /1 \/ 0/, (uow: any) => uow.sql('select 1 / 0')],
  ])('is named %s, with its statement', async (code, statement, work) => {
    const { named } = await serve(sql.ambit);
    await failureOf(sql.ambit.run(work, { name: 'Fail' }));
    const { title, texts, failed } = failedTrip(await named('Fail'));
    expect(title).toContain(`failed (${code})`);
    expect(texts[failed]).toMatch(statement);
  });
});

it('hides the ids and properties of a class that `redact` names', async () => {
  const { latest } = await mount({ redact: /account/gi });
  await db.ambit.run(
    async () => (await accounts().find('hunter2')) ?? accounts().add(new Account('hunter2')),
  );
  const { steps } = await latest();
  expect(steps[1].title).toBe('Account •••: 0 found');
  expect(JSON.stringify(steps)).not.toContain('hunter2');
});

it('keeps a bounded number of operations, each of bounded size and with its outcome', async () => {
  const { list, latest } = await mount({ limit: 2 });
  for (const name of ['a', 'b']) await db.ambit.read(() => 1, { name });
  const huge = async (uow: any) => {
    for (let index = 0; index < 1_000; index++)
      accounts().add(new Account(`${index}`.padEnd(2_000)).deposit(1));
    await uow.flush();
    throw new Error('too big');
  };
  await failureOf(db.ambit.run(huge, { name: 'c' }));
  expect((await list()).map(({ name }: any) => name)).toEqual(['c', 'b']);
  const operation = await latest();
  expect(JSON.stringify(operation).length).toBeLessThan(200_000);
  expect(operation.steps.at(-1)).toMatchObject({ title: 'Rolled back: Error', texts: ['too big'] });
  expect(operation.steps.find(({ type }: any) => type === 'changes').title).toContain('1000 rows');
});

it('serves a page that holds no data, under a policy that allows nothing else', async () => {
  const { ask } = await mount();
  await db.ambit.run(() => 1, { name: '<script>alert(1)</script>' });
  const [page, data] = [await ask(), await ask('/?data=x')];
  expect(page.text).not.toMatch(/alert\(1\)|innerHTML|https?:/);
  expect(page.headers['content-security-policy']).toMatch(
    /^default-src 'none'; script-src 'sha256-[^ ]+'; style-src 'sha256-/,
  );
  expect(data.headers).toMatchObject({
    'content-type': 'application/json',
    'x-content-type-options': 'nosniff',
    'cache-control': 'no-store',
  });
});

it('lets in only those whom `authorize` gives true for, and does not record that check', async () => {
  const signIn = expressScope(db.ambit, { user: () => db.ambit.read(() => ({ id: 'u' })) });
  const answers: any = { admin: true, clerk: false, odd: 'yes' };
  const authorize = (request: any) => db.ambit.read(() => answers[request.headers['x-role']]);
  const { ask } = await mount({ authorize }, signIn);
  for (const role of ['clerk', 'odd', 'none'])
    for (const query of ['', '?data=1'])
      expect((await ask(query, { 'x-role': role })).status).toBe(403);
  expect((await ask('?data=1', { 'x-role': 'admin' })).text).toBe('{"operations":[]}');
});

it('lets nobody in when `authorize` throws', async () => {
  const { ask } = await mount({ authorize: () => Promise.reject(new Error('no session')) });
  expect((await ask()).status).toBe(500);
});

it('with no `authorize`, refuses what came through a proxy or by another name', async () => {
  const { ask } = await mount();
  expect((await ask('', { 'x-forwarded-for': 'client' })).status).toBe(403);
  expect((await ask('', { host: 'shop.example' })).status).toBe(403);
});

it('is off in production, and there needs `authorize` to be turned on', async () => {
  process.env.NODE_ENV = 'production';
  expect((await (await mount()).ask()).status).toBe(404);
  expect(() => inspector(db.ambit, { enabled: true })).toThrow('`authorize`');
});

it.each([
  ['a list', ['SignIn']],
  ['a test', (name: string) => name.startsWith('Sign')],
])('leaves out the operations that %s names', async (_, ignore) => {
  const { list } = await mount({ ignore });
  for (const name of ['SignIn', 'Pay']) await db.ambit.read(() => {}, { name });
  expect(await list()).toMatchObject([{ name: 'Pay' }]);
});

it('refuses a single name for `ignore`', () => {
  expect(() => inspector(db.ambit, { ignore: 'SignIn' as never })).toThrow('an array of names');
});
