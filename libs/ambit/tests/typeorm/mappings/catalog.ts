import { itOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { from, postgres } from 'ambit-uow/typeorm';
import { id, schemas, text } from './schemas.js';
import type { Mapped } from './use-mapping.js';

const { entities, mapped, family } = schemas();
export { entities };

const down = { cascade: ['insert', 'update'] };
const [Strict, StrictItem] = family('Strict', { down });
const [Cascading, CascadingItem] = family('Cascading', { down });
const [Rental, Fee] = family('Rental', { up: { nullable: false } });
const [Viewed, ViewedItem] = family('Viewed', { up: { nullable: false } });

const PREDICATES = [
  ['(owner_id) where main', { main: true }, { main: false }],
  ['(owner_id) where main is not false', { main: null }, { main: false }],
  ['(owner_id) where not main', { main: false }, { main: null }],
  ['((true)) where main = true', { main: true }, { main: false }],
  ['(owner_id) where state is null', { state: null }, { state: 'old' }],
  [
    "(owner_id) where state in ('it''s', 'b') and rank > -1",
    { state: "it's", rank: 0 },
    { state: 'c', rank: 0 },
  ],
  ["(coalesce(rank, 0)) where state <> 'off' or main", { state: 'on' }, { state: 'off' }],
].map(([index, on, off]: any[], n) => {
  const item = { main: { type: 'bool' }, state: text, rank: { type: 'integer' } };
  const [Root, Item] = family(`Flag${n}`, { item });
  return { index, on, off, Root, Item };
});

const LONG = 'é'.repeat(31) + 'nswer';
const Form = mapped('Form', {
  tableName: 'form_'.repeat(15),
  columns: { id, answer: { type: 'text', name: LONG } },
});

const Dated = mapped('Dated', {
  columns: {
    id,
    made: { type: 'timestamp', createDate: true },
    due: { type: 'timestamp', nullable: true },
  },
});

const Sample = mapped('Sample', {
  columns: { id: { ...id, generated: true }, state: text },
});

// Children first, which the order of writes must not go by.
entities.reverse();

export const ddl = [
  `create table shop.strict (id int primary key);
   create table shop.strict_item (id int primary key, owner_id int not null references shop.strict);
   create table shop.cascading (id int primary key);
   create table shop.cascading_item (id int primary key, owner_id int references shop.cascading on delete cascade);
   create table shop.rental (id int primary key);
   create table shop.rental_item (id int primary key, owner_id int not null) partition by range (id);
   create table shop.fee_low partition of shop.rental_item for values from (0) to (10);
   create table shop.fee_rest partition of shop.rental_item default;
   alter table shop.fee_low add foreign key (owner_id) references shop.rental;
   alter table shop.fee_rest add foreign key (owner_id) references shop.rental;
   create table shop.dated (id int primary key, made timestamp default now(), due timestamp);
   create table shop.viewed (id int primary key);
   create table shop.behind_view (id int primary key, owner_id int not null references shop.viewed);
   create view shop.viewed_item as select * from shop.behind_view;
   create table shop.${'form_'.repeat(15)} (id int primary key, "${LONG}" text)`.split(';'),
  `create table shop.sample (id serial primary key, state text default 'raw')`,
  `create function shop.route() returns trigger language plpgsql as $$ begin
     create table if not exists shop.sample_now () inherits (shop.sample);
     if new.state <> 'lost' then insert into shop.sample_now values (new.*); end if;
     return null; end $$`,
  'create trigger route before insert on shop.sample for each row execute function shop.route()',
  PREDICATES.flatMap(({ index }, n) => [
    `create table shop.flag${n} (id int primary key)`,
    `create table shop.flag${n}_item (id int primary key, owner_id int references shop.flag${n}, main bool, state varchar(9), rank int)`,
    `create unique index on shop.flag${n}_item ${index}`,
  ]),
].flat();

export function tests({ db, add, load, edit, remove, rows }: Mapped): void {
  it.each([
    ['NOT NULL', Strict, StrictItem],
    ['ON DELETE CASCADE', Cascading, CascadingItem],
  ])(
    'deletes the children of a key that only the database knows to be %s',
    async (_, Root, Item) => {
      await add(new Root({ id: 1, items: [new Item({ id: 1 })] }));
      await remove(Root, 1);
      expect(await rows(Item)).toEqual([]);
    },
  );

  it.each([
    ['on partitions', Rental, Fee],
    ['behind a view', Viewed, ViewedItem],
  ])('orders writes by a foreign key %s', async (_, Root, Item) => {
    await add(new Root({ id: 1, items: [new Item({ id: 1 }), new Item({ id: 20 })] }));
    expect(await rows(Item)).toHaveLength(2);
    await remove(Root, 1);
    expect(await rows(Item)).toEqual([]);
  });

  it.each(PREDICATES)(
    'hands a flag over under a unique index on $index',
    async ({ on, off, Root, Item }) => {
      await add(new Root({ id: 1, items: [1, 2, 3].map((id) => new Item({ id, ...off })) }));
      for (const chosen of [3, 1, 2, 3]) {
        await edit(Root, 1, ({ items }) =>
          items.forEach((item) => Object.assign(item, item.id === chosen ? on : off)),
        );
      }
      expect((await load(Root, 1)).items).toMatchObject([off, off, on]);
    },
  );

  itOnServer('warns at start-up of a `timestamp` that a server in another zone fills', async () => {
    const warningsIn = async (zone: string) => {
      const warnings: any[] = [];
      const main = postgres({
        url: db.url,
        connection: { options: `-c timezone=${zone}` },
        schema: 'shop',
        entities: entities.filter(({ options }) => options.target === Dated),
      });
      const ambit = await createAmbit({
        databases: { main },
        onWarning: (each) => void warnings.push(each),
      });
      await ambit.close();
      return warnings;
    };
    expect(await warningsIn(Intl.DateTimeFormat().resolvedOptions().timeZone)).toEqual([]);
    expect(await warningsIn('Pacific/Marquesas')).toMatchObject([
      {
        code: 'ZONE_MISMATCH',
        message: expect.stringMatching(/into Dated\.made, and .*timestamptz/),
      },
    ]);
  });

  it('reads back a row that a trigger routes to another table, and fails if it is dropped', async () => {
    await load(Sample, 0);
    const samples = [new Sample({}), new Sample({ state: 'cut' }), new Sample({ id: 100 })];
    await add(...samples);
    expect(await db.sql('select * from shop.sample_now order by id')).toEqual(
      samples.map((each) => ({ ...each })),
    );
    expect(samples.map(({ state }) => state)).toEqual(['raw', 'cut', 'raw']);
    await edit(Sample, samples[0].id, (sample) => (sample.state = 'done'));
    await expect(add(new Sample({ state: 'lost' }))).rejects.toMatchObject({ code: 'DATABASE' });
  });

  it('takes names over 63 bytes as PostgreSQL does', async () => {
    await add(new Form({ id: 1, answer: 'no' }));
    await edit(Form, 1, (form) => (form.answer = 'yes'));
    const answers = from(Form).select((form: any) => ({ answer: form.answer }));
    expect(await db.ambit.read(() => answers.all())).toEqual([{ answer: 'yes' }]);
  });
}
