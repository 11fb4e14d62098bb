import { once } from 'node:events';
import { get } from 'node:http';
import { failureOf, useStore } from '@ambit/testing/stores';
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

async function mount(options: object = {}, ...before: any[]) {
  const server = express()
    .use('/inspector', ...before, inspector(db.ambit, options))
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
  return { ask, list, latest };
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
