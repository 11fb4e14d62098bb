import { sqlKind } from '@ambit/testing/stores';
import { DefaultNamingStrategy } from 'typeorm';
import * as catalog from './catalog.js';
import { id, schemas } from './schemas.js';
import { useMapping } from './use-mapping.js';

class SnakeCase extends DefaultNamingStrategy {
  override columnName(property: string, given?: string) {
    return given ?? property.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`);
  }
}

const { entities, mapped } = schemas();

const Quoted = mapped('Quoted', {
  schema: 'My Schema',
  tableName: 'Order',
  columns: {
    id,
    group: { type: 'text' },
    odd: { type: 'text', name: 'a "b" $1; c' },
    n: { type: 'text' },
  },
});
const Priced = mapped('Priced', {
  columns: {
    id,
    unitPrice: { type: 'integer' },
    gross: { type: 'integer', generatedType: 'STORED', asExpression: 'unit_price * 2' },
    code: { type: 'text' },
  },
});
const Reading = mapped('Reading', {
  columns: { id: { ...id, generated: true }, year: id, value: { type: 'integer' } },
});
const Triggered = mapped('Triggered', {
  columns: { id, name: { type: 'text' }, version: { type: 'integer', version: true } },
});
const Stamped = mapped('Stamped', {
  columns: { id, count: { type: 'integer' }, version: { type: 'timestamptz', version: true } },
});
const Slot = mapped('Slot', {
  columns: { id, during: { type: 'int4range' }, email: { type: 'text' } },
});
const Account = mapped('Account', {
  columns: { id },
  relations: {
    profile: { type: 'one-to-one', target: 'Profile', inverseSide: 'account', cascade: true },
  },
});
mapped('Profile', {
  columns: { id },
  relations: {
    account: {
      type: 'one-to-one',
      target: 'Account',
      inverseSide: 'profile',
      joinColumn: { name: 'account' },
    },
  },
});
const Absent = mapped('Absent', { columns: { id } });
const Partial = mapped('Partial', { columns: { id, gone: { type: 'text' } } });

const ddl = [
  'create schema "My Schema"',
  'create schema shop',
  'create table "My Schema"."Order" (id int primary key, "group" text, "a ""b"" $1; c" text, n text)',
  'create domain shop.code as varchar(3)',
  `create table shop.priced (id int primary key, unit_price int constraint positive check (unit_price > 0),
     gross int generated always as (unit_price * 2) stored, code shop.code default 'abc', unmapped text default 'kept')`,
  'create table shop.reading (id serial, year int, value int, primary key (id, year)) partition by list (year)',
  'create table shop.reading_old partition of shop.reading for values in (2020)',
  'create table shop.reading_new partition of shop.reading default',
  'create table shop.triggered (id int primary key, name text, version int not null)',
  `create function shop.bump() returns trigger language plpgsql as
     $$ begin new.version := old.version + 10; return new; end $$`,
  'create trigger bump before update on shop.triggered for each row execute function shop.bump()',
  `create table shop.slot (id int primary key, during int4range, email text,
     constraint no_overlap exclude using gist (during with &&))`,
  'create unique index one_email on shop.slot (lower(email))',
  'create table shop.stamped (id int primary key, count int, version timestamptz not null default now())',
  'create table shop.account (id int primary key)',
  'create table shop.profile (id int primary key, account int references shop.account)',
  'create table shop.partial (id int primary key)',
];

describe('tables that were there first', () => {
  const options = {
    entities: [...entities, ...catalog.entities],
    ddl: [...ddl, ...catalog.ddl],
    schema: 'shop',
    namingStrategy: new SnakeCase(),
  };
  const store = useMapping(sqlKind, options);
  const { db, repository, add, load, edit, remove } = store;

  describe('what only the catalog says', () => catalog.tests(store));

  it('quotes schemas, tables and columns', async () => {
    await add(new Quoted({ id: 1, group: 'g', odd: 'o', n: 'n' }));
    await edit(Quoted, 1, (quoted) => (quoted.odd = 'edited'));
    expect(await load(Quoted, 1)).toEqual({ id: 1, group: 'g', odd: 'edited', n: 'n' });
  });

  it('reads back generated columns, and defaults that only the database knows', async () => {
    const priced = new Priced({ id: 1, unitPrice: 2 });
    await add(priced);
    expect(priced).toMatchObject({ gross: 4, code: 'abc' });
    expect((await edit(Priced, 1, (loaded) => (loaded.unitPrice = 5))).gross).toBe(10);
    expect(await db.sql('select unit_price, unmapped from shop.priced')).toEqual([
      { unit_price: 5, unmapped: 'kept' },
    ]);
  });

  it('never cuts text short to fit a domain', async () => {
    const adding = add(new Priced({ id: 1, unitPrice: 2, code: 'abcd' }));
    await expect(adding).rejects.toMatchObject({ code: 'INVALID_VALUE' });
  });

  it('names a check, an exclusion and an expression index that a write breaks', async () => {
    await expect(add(new Priced({ id: 1, unitPrice: 0 }))).rejects.toMatchObject({
      code: 'CONSTRAINT',
      constraint: 'positive',
      table: 'priced',
      columns: ['unit_price'],
    });
    await add(new Slot({ id: 1, during: '[1,5)', email: 'a' }));
    await expect(add(new Slot({ id: 2, during: '[4,6)' }))).rejects.toMatchObject({
      constraint: 'no_overlap',
      columns: ['during'],
    });
    await expect(add(new Slot({ id: 2, email: 'A' }))).rejects.toMatchObject({
      constraint: 'one_email',
    });
  });

  it('writes to a partitioned table, and checks its rows with no version column', async () => {
    const [old, recent] = [2020, 2024].map((year) => new Reading({ year, value: 1 }));
    await db.ambit.run(async (uow) => {
      await add(old, recent);
      await uow.flush();
      recent.value++;
    });
    const bump = () => edit(Reading, old, (reading) => reading.value++);
    const racing = edit(Reading, old, async (reading) => {
      reading.value = 99;
      await db.ambit.run(bump, { propagation: 'requires-new' });
    });
    await expect(racing).rejects.toMatchObject({ code: 'CONFLICT' });
    expect((await load(Reading, recent)).value).toBe(2);
    await remove(Reading, recent);
    expect(await db.sql('select value from shop.reading')).toEqual([{ value: 2 }]);
  });

  it('has no false conflict, and no missed one, when the version is a timestamp', async () => {
    await db.sql("insert into shop.stamped values (1, 0, '2020-01-01 00:00:00.123456+00')");
    const bump = () => edit(Stamped, 1, (stamped) => stamped.count++);
    const [{ version: first }, { version: second }] = [await bump(), await bump()];
    expect(second.getTime()).toBeGreaterThan(first.getTime());
    await db.ambit.run(
      async () => (await repository(Stamped).get(1, { expectedVersion: second })).count++,
    );
    const racing = edit(Stamped, 1, async (stamped) => {
      stamped.count = 0;
      await db.ambit.run(bump, { propagation: 'requires-new' });
    });
    await expect(racing).rejects.toMatchObject({ code: 'CONFLICT' });
    expect((await load(Stamped, 1)).count).toBe(4);
  });

  it('does not delete a second row of a one-to-one that has no unique key', async () => {
    await add(new Account({ id: 1 }));
    await db.sql('insert into shop.profile values (1, 1), (2, 1)');
    await edit(Account, 1, () => undefined);
    expect(await db.sql('select from shop.profile')).toHaveLength(2);
  });

  it('follows a version that a trigger keeps', async () => {
    await add(new Triggered({ id: 1, name: 'a' }));
    const edited = await edit(Triggered, 1, async (triggered) => {
      triggered.name = 'b';
      await db.ambit.current().flush();
      triggered.name = 'c';
    });
    expect(edited.version).toBe(21);
  });

  it.each([
    [Absent, 'absent'],
    [Partial, 'gone'],
  ])('names what the database lacks for %p', async (type, name) => {
    const error = { code: 'SCHEMA_MISMATCH', message: expect.stringContaining(name) };
    await expect(load(type, 1)).rejects.toMatchObject(error);
    await expect(add(new type({ id: 1 }))).rejects.toMatchObject(error);
  });
});
