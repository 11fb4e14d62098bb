import { depot, sqlKind, useStore, waitForLock } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import type { Unit } from 'ambit-uow';
import { allOf } from 'ambit-uow/domain';
import { history, historyMigrations, historyOf } from 'ambit-uow/outbox';
import { EntitySchema } from 'typeorm';

const { Bike, Crate, crate, Item, make, Member, Route, route, Tag, Van, Vehicle } = depot;

class Keyed {
  [field: string]: any;
}
const key = (type: string) => ({ type, primary: true }) as any;
const keyed = new EntitySchema<any>({
  name: 'Keyed',
  target: Keyed,
  columns: {
    name: key('citext'),
    amount: key('numeric'),
    at: key('timestamptz'),
    code: { ...key('char'), length: 4 },
    isOn: key('boolean'),
    note: { type: 'text' },
  },
});

describe('the history of set-based writes', () => {
  const db = useStore(sqlKind, {
    entities: [...depot.depot, ...(sqlKind === 'postgres' ? [keyed] : [])],
    synchronize: true,
    migrations: historyMigrations,
    ambit: {
      plugins: [
        history({
          aggregates: [Item, Crate, Route, Van, Member, ...(sqlKind === 'postgres' ? [Keyed] : [])],
          secrets: ['Item.alias'],
          when: ({ name }) => name !== 'Import',
        }),
      ],
    },
  });
  type Work = (uow: Unit) => unknown;
  const run = (work: Work, name = 'Bulk') =>
    db.ambit.request(() => db.ambit.run(work, { name }), { user: { id: 'ada' }, tenant: 'acme' });
  const of = (type: any) => db.ambit.repository<any>(type);
  const adding = (make: () => object[]) => () =>
    make().forEach((one) => of(one.constructor).add(one));
  const each = (type: any, edit: (one: any) => unknown) => async () =>
    (await of(type).matching(allOf())).forEach(edit);
  const counts = (uow: Unit, amount: number) =>
    uow.updateWhere<any>(Item, allOf(), (item: any) => ({ count: item.count.plus(amount) }));
  const stored = async () => {
    const rows = await db.sql(`select aggregate_type, aggregate_id, tenant, user_id, name, changes
      from ambit.history where changes -> 0 -> 'isVersionOnly' is null order by 1, 2, id`);
    // The entry of an added object lacks the columns that it left to the database.
    for (const { kind, fields } of rows.flatMap(({ changes }) => changes))
      if (kind === 'insert') delete fields.gears;
    const inOrder = (a: any, b: any) => (a.type + a.key.id < b.type + b.key.id ? -1 : 1);
    return rows.map((row) => ({
      ...row,
      // Any one of an entry's changes may carry the root's version.
      version: row.changes.find(({ version }: any) => version)?.version,
      changes: row.changes.map((change: any) => ({ ...change, version: undefined })).sort(inOrder),
    }));
  };
  const changesOf = async (id: number) =>
    (await db.ambit.request(() => historyOf(db.ambit).of(Item, id), { tenant: 'acme' })).map(
      ({ changes }) => changes,
    );

  const day = new Date('2024-03-05T10:00:00Z');
  const item = (id: number, values = {}) =>
    make(Item, {
      id,
      count: 1,
      alias: 'secret',
      hidden: 'h',
      createdAt: day,
      updatedAt: day,
      ...values,
    });
  const edits = { count: 2, label: 'a "b" \\ \n é', isNew: true, alias: 'other' };
  const fleet = () => [
    make(Van, { id: 1, plate: 'v', load: 1 }),
    make(Bike, { id: 2, plate: 'b' }),
  ];
  const odd = () =>
    ['É"\\\t', 'Plain'].map((name) =>
      make(Keyed, { name, amount: '1.50', at: day, code: 'ab', isOn: true, note: 'old' }),
    );
  const cases: [string, () => object[], Work, Work][] = [
    [
      'an update, with a secret, and a row that keeps its values',
      () => [item(1), item(2, edits), item(3, { ...edits, alias: 'x' })],
      (uow) => uow.updateWhere(Item, allOf(), edits),
      each(Item, (one) => Object.assign(one, edits)),
    ],
    [
      'a removal with children, links and a child that is kept',
      () => [make(Tag, { id: 1, name: 'red' }), crate(1), crate(2)],
      (uow) => uow.removeWhere(Crate, allOf()),
      each(Crate, (one) => of(Crate).remove(one)),
    ],
    [
      'a soft delete',
      () => [route(1), route(2)],
      (uow) => uow.removeWhere(Route, allOf()),
      each(Route, (one) => of(Route).remove(one)),
    ],
    [
      'a removal with a secret, and a column that is not loaded',
      () => [item(1)],
      (uow) => uow.removeWhere(Item, allOf()),
      each(Item, (one) => of(Item).remove(one)),
    ],
    [
      'an upsert that inserts, updates and keeps',
      () => [1, 3].map((id) => make(Member, { id, tenant: 'acme', email: `${id}`, role: `${id}` })),
      (uow) =>
        uow.upsert(
          [1, 2, 3, 4].map((id) => make(Member, { id, tenant: 'acme', email: `${id}`, role: '3' })),
        ),
      async () => {
        (await of(Member).get(1)).role = '3';
        for (const id of [2, 4])
          of(Member).add(make(Member, { id, tenant: 'acme', email: `${id}`, role: '3' }));
      },
    ],
    ['an upsert of an audited subclass', () => [], (uow) => uow.upsert(fleet()), adding(fleet)],
    [
      'an update of an audited subclass through its base',
      fleet,
      (uow) => uow.updateWhere(Vehicle, allOf(), { plate: 'new' }),
      each(Vehicle, (one) => (one.plate = 'new')),
    ],
  ];
  if (sqlKind === 'postgres') {
    cases.push([
      'an update under keys that have several spellings',
      odd,
      (uow) => uow.updateWhere(Keyed, allOf(), { note: 'new' }),
      each(Keyed, (one) => (one.note = 'new')),
    ]);
  }

  it.each(cases)('is that of the same edit of objects: %s', async (_, start, setWise, oneByOne) => {
    const entriesOf = async (work: Work) => {
      await db.reset();
      await run(adding(start), 'Import');
      await run(work);
      return stored();
    };
    const expected = await entriesOf(oneByOne);
    expect(expected).not.toEqual([]);
    expect(await entriesOf(setWise)).toEqual(expected);
  });

  it('gives an aggregate one entry for all that a unit does to it', async () => {
    await run(
      adding(() => [item(1), item(2), item(3)]),
      'Import',
    );
    await run(async (uow) => {
      const first = await of(Item).get(1);
      first.count = 10;
      await counts(uow, 1);
      const undone = db.ambit.run(
        (uow) => counts(uow, 1000).then(() => Promise.reject(new Error('undo'))),
        {
          propagation: 'nested',
        },
      );
      await expect(undone).rejects.toThrow('undo');
      await counts(uow, 2);
      await uow.upsert(item(3, { hidden: undefined, alias: undefined }));
      first.count += 100;
      await uow.upsert(item(4));
      await uow.removeWhere<any>(Item, (one: any) => one.id.eq(4));
      first.count += 100;
    });
    expect([await changesOf(1), await changesOf(2), await changesOf(4)]).toMatchObject([
      [[{ kind: 'update', fields: { count: { from: 1, to: 213 } } }]],
      [[{ kind: 'update', fields: { count: { from: 1, to: 4 } } }]],
      [],
    ]);
    expect(JSON.stringify(await changesOf(3))).not.toContain('count');
  });

  it('still knows the past after writes that changed no value, and lists none of them', async () => {
    const dates: Date[] = [];
    for (const work of [
      (uow: Unit) => uow.upsert(item(1)),
      (uow: Unit) => uow.upsert(item(1)),
      (uow: Unit) => counts(uow, 0).then(() => uow.upsert(item(1))),
      (uow: Unit) => counts(uow, 0).then(() => counts(uow, 5)),
      (uow: Unit) => counts(uow, 0),
    ]) {
      await run(work);
      dates.push((await db.sql('select clock_timestamp() as now from pg_sleep(0.002)'))[0].now);
    }
    const past = await db.ambit.request(
      () => Promise.all(dates.map((date) => historyOf(db.ambit).at<any>(Item, 1, date))),
      { tenant: 'acme' },
    );
    expect(past.map(({ count, version }) => `${count} at ${version}`)).toEqual([
      '1 at 1',
      '1 at 2',
      '1 at 4',
      '6 at 6',
      '6 at 7',
    ]);
    expect(await changesOf(1)).toMatchObject([[{ kind: 'update' }], [{ kind: 'insert' }]]);
  });

  it('joins the entries of more aggregates than one batch holds', async () => {
    const members = Array.from({ length: 1_200 }, (_, id) =>
      make(Member, { id, tenant: 'acme', email: `${id}`, role: 'first' }),
    );
    await run(async (uow) => {
      await uow.upsert(members);
      await uow.updateWhere(Member, allOf(), { role: 'second' });
    });
    expect(
      await db.sql(`select changes -> 0 ->> 'kind' as kind, changes #>> '{0,fields,role,to}' as role,
        count(*)::int from ambit.history group by 1, 2`),
    ).toEqual([{ kind: 'insert', role: 'second', count: 1_200 }]);
  });

  it('leaves no entry for a unit that `when` turns down', async () => {
    await run((uow) => uow.upsert(item(1)), 'Import');
    expect(await stored()).toEqual([]);
  });

  describeOnServer('behind a rival', () => {
    it.each<[string, Work, Work]>([
      ['update', (uow) => counts(uow, 4), (uow) => counts(uow, 2)],
      [
        'insert',
        (uow) => uow.upsert(item(2, { count: 5 })),
        (uow) => uow.upsert(item(2, { count: 7 })),
      ],
    ])(
      "starts from the values of the rival's %s, and comes after it",
      async (kind, first, second) => {
        await run(
          adding(() => [item(1)]),
          'Import',
        );
        await using rival = db.ambit.open();
        await rival.run(first);
        const waiting = run(second);
        await waitForLock(db);
        await rival.commit();
        await waiting;
        const [latest] = await db.sql(
          'select changes from ambit.history order by at desc, id limit 1',
        );
        expect(latest.changes).toMatchObject([
          {
            kind: 'update',
            key: { id: kind === 'update' ? '1' : '2' },
            fields: { count: { from: '5', to: '7' } },
          },
        ]);
      },
    );
  });
});
