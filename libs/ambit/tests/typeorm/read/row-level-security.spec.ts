import { randomUUID } from 'node:crypto';
import { openStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { explore } from 'ambit-uow/testing';
import { from, postgres, tenantPolicy } from 'ambit-uow/typeorm';
import { entities, Task, task, tenancy } from './office.js';

describeOnServer('row-level security', () => {
  const role = `ambit_test_${randomUUID().slice(0, 8)}`;
  const password = randomUUID();
  let admin, ambit;
  const open = (url, poolSize = 1) =>
    createAmbit({
      databases: { main: postgres({ url, entities, rowLevelSecurity: true, poolSize }) },
      tenancy,
    });
  const as = (tenant, work, scope = 'run') => ambit.request(() => ambit[scope](work), { tenant });
  const idsIn = async (uow, table) =>
    (await uow.sql(`select id from ${table} order by id`)).map(({ id }) => id);

  beforeAll(async () => {
    admin = await openStore('postgres', { entities });
    const policies = [
      tenantPolicy('public.task', { column: 'tenant_id' }),
      tenantPolicy('team', { column: 'tenant_id' }),
      tenantPolicy('note', { owner: 'task', on: { task_id: 'id' } }),
    ];
    await admin.sql(`create role ${role} login password '${password}'`);
    await admin.sql(`do $$ begin ${policies.join(';')}; end $$`);
    for (const table of ['task', 'team', 'note', 'country'])
      await admin.sql(`alter table ${table} owner to ${role}`);
    ambit = await open(Object.assign(new URL(admin.url), { username: role, password }).href);
    await as('a', () => ambit.repository(Task).add(task(1, 'A1')));
    await as('b', () => ambit.repository(Task).add(task(2, 'B2')));
  });

  afterAll(async () => {
    await ambit?.close();
    await admin.sql(`drop owned by ${role}`);
    await admin.sql(`drop role ${role}`);
    await admin.close();
  });

  it("names another tenant's row when an upsert meets one that a policy hides", async () => {
    const taking = as('a', (uow) => uow.upsert(Object.assign(task(2, 'taken'), { notes: [] })));
    await expect(taking).rejects.toMatchObject({ code: 'WRONG_TENANT' });
  });

  it('lets explore compare the rows that only a tenant can see', async () => {
    const url = Object.assign(new URL(admin.url), { username: role, password }).href;
    const wide = await open(url, 2);
    const tasks = wide.repository(Task);
    const inC = (work) => () => wide.request(() => wide.run(work), { tenant: 'c' });
    const addFirst = (id) =>
      inC(async () => void ((await tasks.exists()) || tasks.add(task(id, `C${id}`))));
    const setUp = inC((uow) => uow.sql('delete from note; delete from task; delete from team'));
    const actors = { ann: addFirst(31), bob: addFirst(32) };
    await expect(explore(wide, { setUp, actors, timeout: 30_000 })).rejects.toThrow(/A phantom/);
    await setUp().finally(() => wide.close());
  });

  it.each(['run', 'read'])('covers raw SQL and the manager in a %s scope', (scope) =>
    as(
      'a',
      async (uow) => {
        expect((await ambit.repository(Task).get(1)).notes).toHaveLength(2);
        expect([await idsIn(uow, 'task'), await idsIn(uow, 'note')]).toEqual([[1], [11, 12]]);
        expect(await uow.manager.count(Task)).toBe(1);
      },
      scope,
    ),
  );

  it('shows no row with no tenant, on the connection that a tenant just used', async () => {
    await as('a', (uow) => idsIn(uow, 'task'));
    expect(await ambit.run((uow) => idsIn(uow, 'task'))).toEqual([]);
  });

  it('refuses raw writes into another tenant', async () => {
    for (const text of [
      `update task set tenant_id = 'b'`,
      `insert into note values (9, 'x', null, 2)`,
    ])
      await expect(as('a', (uow) => uow.sql(text))).rejects.toMatchObject({ sqlState: '42501' });
  });

  it('holds when the filter is turned off', async () => {
    expect(await as('a', (uow) => uow.withoutFilters(['tenant'], () => from(Task).count()))).toBe(
      1,
    );
  });

  it('refuses at start-up a role that bypasses it', () =>
    expect(open(admin.url)).rejects.toThrow(/BYPASSRLS/));
});
