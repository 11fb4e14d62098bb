import { randomUUID } from 'node:crypto';
import { openStore, type TestStore } from '@ambit/testing/stores';
import { createAmbit, filter, type Ambit } from 'ambit-uow';
import { postgres, tenantPolicy } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { GROUP, heat, outcomeOf } from './stage.js';

class Counter {
  [field: string]: any;
}

const text = { type: 'text' } as const;
const entities = [
  new EntitySchema<any>({
    name: 'Counter',
    target: Counter,
    columns: { id: { ...text, primary: true }, tenant: text, owner: text, count: { type: 'int' } },
  }),
];

/** Two tenants have a counter with one key, under row-level security and a filter by user. */
export function tenants(): void {
  const [role, password] = [`ambit_test_${randomUUID().slice(0, 8)}`, randomUUID()];
  let admin: TestStore, ambit: Ambit;
  const as = <T>(tenant: string, id: string, work: () => T) =>
    ambit.request(work, { tenant, user: { id } });
  const count = (tenant: string, user: string) => {
    const work = async () => ++(await ambit.repository(Counter).get('c')).count;
    return outcomeOf(as(tenant, user, () => ambit.run(work, GROUP)));
  };

  beforeAll(async () => {
    admin = await openStore('postgres', {
      entities,
      ddl: [
        'create table counter (tenant text, id text, owner text, count int, primary key (tenant, id))',
        `insert into counter values ('a', 'c', 'ann', 0), ('b', 'c', 'ann', 100)`,
        `create role ${role} login password '${password}'`,
        `do $$ begin ${tenantPolicy('counter', { column: 'tenant' })}; end $$`,
        `alter table counter owner to ${role}`,
      ],
    });
    const url = Object.assign(new URL(admin.url), { username: role, password }).href;
    ambit = await createAmbit({
      databases: { main: postgres({ url, entities, rowLevelSecurity: true }) },
      tenancy: { property: 'tenant' },
      filters: { own: filter(Counter, (row: any, { user }) => row.owner.eq(user.id)) },
      onWarning: () => undefined,
    });
  });
  afterAll(async () => {
    await ambit?.close();
    await admin.sql(`drop owned by ${role}`);
    await admin.sql(`drop role ${role}`);
    await admin.close();
  });

  it("mixes no tenants, and shows no user what another's filter let through", async () => {
    for (const tenant of ['a', 'b']) await as(tenant, 'ann', () => heat(ambit, Counter, 'c'));
    const callers = ['a ann', 'b ann', 'a bob', 'a ann', 'b ann', 'a bob'];
    const results = callers.map((caller) => count(...(caller.split(' ') as [string, string])));
    expect(await Promise.all(results)).toEqual([1, 101, 'NOT_FOUND', 2, 102, 'NOT_FOUND']);
    expect(await admin.sql('select count from counter order by tenant')).toEqual([
      { count: 2 },
      { count: 102 },
    ]);
  });
}
