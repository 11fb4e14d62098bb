import { sandbox } from 'ambit-uow/testing';
import { configure, typesWith, UNUSUAL_SETTINGS } from '@ambit/testing/stores';
import { describeOnServer, itWithPgBouncer, startPgBouncer, startProxy } from '@tools/postgres';
import { from, sql } from 'ambit-uow/typeorm';
import pg from 'pg';
import { DataSource, EntitySchema } from 'typeorm';
import { afterTest, ask, newDatabase, open } from '../store/notes.js';

class Plan {
  [column: string]: any;
}

const entities = [
  new EntitySchema<any>({
    name: 'Plan',
    target: Plan,
    columns: {
      id: { type: 'int', primary: true },
      due: { type: 'timestamptz' },
      term: { type: 'interval' },
      rate: { type: 'float8' },
      price: { type: 'numeric' },
    },
  }),
];

const DUE = '2026-03-04T10:00:00.000Z';
const EXACT = { due: DUE, term: { days: -1, hours: 2 }, rate: 0.1 + 0.2 };
const PLANS = `create table plan (id int primary key, due timestamptz, term interval, rate float8, price numeric);
  insert into plan select n, '${DUE}'::timestamptz + (n - 1) * interval '1 day', '-1 day +2 hours', 0.1::float8 + 0.2, 100
  from generate_series(1, 3) n`;
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));

async function unusualDatabase() {
  const url = await newDatabase(PLANS);
  await configure(url);
  return url;
}

async function application(url: string, options = {}) {
  const dataSource = new DataSource({ type: 'postgres', url, entities, poolSize: 1, ...options });
  afterTest(() => dataSource.destroy());
  return dataSource.initialize();
}

async function expectExactValues(ambit, url: string) {
  const plans = ambit.repository(Plan);
  const view = from(Plan)
    .select(({ due, term, rate }) => ({ due, term, rate, at: sql.date`${due}` }))
    .orderBy({ due: 'asc' });
  await ambit.run(async (uow) => {
    plans.add(Object.assign(new Plan(), await plans.get(1), { id: 4, due: new Date(4e12) }));
    expect(plain(await uow.sql('select * from plan where id = 1'))).toMatchObject([EXACT]);
  });
  expect(await ask(url, 'select distinct term, rate from plan')).toHaveLength(1);
  await ambit.read(async () => {
    expect(plain(await plans.get(1))).toMatchObject(EXACT);
    const { items, next } = await view.page({ size: 1 });
    expect(plain(items)).toEqual([{ ...EXACT, at: DUE }]);
    const second = await view.page({ size: 1, after: next });
    expect(plain(second.items[0].due)).toBe('2026-03-05T10:00:00.000Z');
    const streamed = [];
    for await (const { term } of view.stream({ batchSize: 2 })) streamed.push(term);
    expect(plain(streamed)).toEqual(Array(4).fill(EXACT.term));
  });
}

describeOnServer('a server with formats of its own', () => {
  it('gives exact values, and reads dates in its own order', async () => {
    const url = await unusualDatabase();
    const { ambit } = await open({ url, entities });
    await expectExactValues(ambit, url);
    expect(await ambit.run((uow) => uow.sql("select '04/03/2026'::date::text as day"))).toEqual([
      { day: '2026-03-04' },
    ]);
  });

  itWithPgBouncer(
    'gives exact values behind PgBouncer, whose backend keeps its settings',
    async () => {
      const url = await unusualDatabase();
      const bouncer = await startPgBouncer(url, { default_pool_size: 1 });
      afterTest(() => bouncer.stop());
      await expectExactValues((await open({ url: bouncer.url, entities })).ambit, url);
      expect(await ask(bouncer.url, 'show IntervalStyle')).toEqual([
        { IntervalStyle: 'sql_standard' },
      ]);
    },
  );

  it("leaves the settings of the application's pool as they were", async () => {
    const url = await unusualDatabase();
    const dataSource = await application(url);
    await expectExactValues((await open({ dataSource })).ambit, url);
    for (const name of ['DateStyle', 'IntervalStyle', 'extra_float_digits', 'array_nulls'])
      expect(await dataSource.query(`show ${name}`)).toEqual([{ [name]: UNUSUAL_SETTINGS[name] }]);
  });

  it('gives exact values to each unit in a sandbox', async () => {
    const { ambit } = await open({ url: await unusualDatabase(), entities });
    afterTest((await sandbox(ambit)).rollback);
    for (const scope of ['run', 'read', 'run']) {
      const rows = await ambit[scope]((uow) => uow.sql('select * from plan where id = 1'));
      expect(plain(rows)).toMatchObject([EXACT]);
    }
  });

  it('takes one round trip for a load and one for a commit, also on a new connection', async () => {
    const proxy = await startProxy(await unusualDatabase());
    afterTest(() => proxy.close());
    const { ambit } = await open({ url: proxy.url, entities, connection: { maxUses: 1 } });
    proxy.reset();
    await ambit.run(async () => void (await ambit.repository(Plan).get(1)).rate++);
    expect(proxy.roundTrips).toBe(2);
  });
});

describeOnServer('a server with the standard formats', () => {
  it('is sent no setting once a connection is known', async () => {
    const proxy = await startProxy(await newDatabase(PLANS));
    afterTest(() => proxy.close());
    const { ambit } = await open({ url: proxy.url, entities, poolSize: 1 });
    void proxy.cutOn({ from: 'client', match: /SHOW|SET LOCAL|set_config/ });
    await ambit.run(async () => void (await ambit.repository(Plan).get(1)).rate++);
    expect((await ambit.read(() => ambit.repository(Plan).get(1))).rate).toBe(1.3);
  });

  it('is noticed when it gives new connections other formats', async () => {
    const url = await newDatabase(PLANS);
    const { ambit } = await open({ url, entities, connection: { maxUses: 1 } });
    await configure(url);
    await expectExactValues(ambit, url);
  });

  it('is noticed when another user of the pool changes a style', async () => {
    const url = await newDatabase(PLANS);
    const dataSource = await application(url);
    const { ambit } = await open({ dataSource });
    await dataSource.query('set DateStyle = German; set IntervalStyle = iso_8601');
    await expectExactValues(ambit, url);
  });

  it("lets a unit's own style hold for its SQL, and not for its loads", async () => {
    const { ambit } = await open({ url: await newDatabase(PLANS), entities });
    await ambit.run(async (uow) => {
      await uow.sql('set local IntervalStyle = iso_8601');
      expect(await uow.sql('select term::text from plan limit 1')).toEqual([{ term: 'P-1DT2H' }]);
      expect(plain(await ambit.repository(Plan).get(1))).toMatchObject(EXACT);
    });
  });

  it("does not fix a repeatable read's snapshot ahead of its first query", async () => {
    const url = await newDatabase(PLANS);
    const { ambit } = await open({ url, entities, connection: { maxUses: 1 } });
    const work = async (uow) => {
      await uow.sql('show work_mem');
      await ask(url, 'delete from plan');
      return uow.sql('select from plan');
    };
    expect(await ambit.read(work, { snapshot: true })).toEqual([]);
  });
});

describeOnServer("the application's type parsers", () => {
  const { NUMERIC, INT4, TIMESTAMPTZ } = pg.types.builtins;
  const parsers = { [NUMERIC]: Number, [INT4]: BigInt, [TIMESTAMPTZ]: String };
  const onEachClient = (client) =>
    Object.entries(parsers).forEach(([oid, parse]) => client.setTypeParser(Number(oid), parse));

  it.each([
    ['its pool', { types: typesWith(parsers) }],
    ['each client', { onConnect: onEachClient }],
  ])('on %s give the same values inside a unit as outside', async (_, extra) => {
    const dataSource = await application(await newDatabase(PLANS), { extra });
    const { ambit } = await open({ dataSource, joinRepositories: true });
    const kinds = ({ id, price, due }) => [id, price, typeof due, +new Date(due)];
    const oldCode = async () => [
      kinds(await dataSource.getRepository(Plan).findOneBy({ id: 1 })),
      kinds((await dataSource.query('select * from plan where id = 1'))[0]),
    ];
    const outside = await oldCode();
    expect(outside[0]).toEqual([1n, 100, 'object', Date.parse(DUE)]);
    expect(await ambit.run(oldCode)).toEqual(outside);
    const view = from(Plan).select(({ id, price, due }) => ({ id, price, due }));
    expect(kinds(await ambit.read(() => view.orderBy({ id: 'asc' }).first()))).toEqual(outside[0]);
    await ambit.run(async () => {
      const plan = await ambit.repository(Plan).get(1);
      expect(kinds(plan)).toEqual(outside[0]);
      plan.price += 5;
    });
    expect((await oldCode())[0][1]).toBe(105);
  });

  it.each(['timestamptz', 'timestamp'] as const)(
    'do not keep a key of type %s from being found, when they are global',
    async (type) => {
      const oid = pg.types.builtins[type.toUpperCase()];
      const original = pg.types.getTypeParser(oid);
      afterTest(() => pg.types.setTypeParser(oid, original));
      pg.types.setTypeParser(oid, String);
      const columns = { id: { type, primary: true } };
      const keyed = [new EntitySchema<any>({ name: 'Plan', target: Plan, columns })];
      const { ambit } = await open({
        url: await newDatabase(),
        entities: keyed,
        synchronize: true,
      });
      const [plans, id] = [ambit.repository(Plan), new Date(DUE)];
      await ambit.run(() => plans.add(Object.assign(new Plan(), { id })));
      expect(plain(await ambit.run(() => plans.get(id)))).toEqual({ id: DUE });
    },
  );
});
