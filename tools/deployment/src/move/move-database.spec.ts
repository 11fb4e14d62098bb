import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createAmbit } from 'ambit-uow';
import { embedded } from 'ambit-uow/typeorm';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { moveDatabase } from './move-database.js';

const SCHEMA = [
  'create table migrations (name text)',
  "insert into migrations values ('first')",
  'create schema "Odd ""one"""',
  `create table "Odd ""one"""."a; b" (
     id bigint generated always as identity primary key,
     next bigint references "Odd ""one"""."a; b",
     twice bigint generated always as (id * 2) stored,
     "select" text, amount numeric, at timestamptz, raw bytea, grid int[][], doc jsonb, ratio float8)`,
  'create table edits (n int)',
  `create function note() returns trigger language plpgsql as
     'begin insert into edits values (1); return null; end'`,
  'create trigger noted after insert on "Odd ""one"""."a; b" for each statement execute function note()',
];
const TABLE = '"Odd ""one"""."a; b"';
// Each row refers to the last one, which is in a later batch.
const ROWS = `
  insert into ${TABLE} (next, "select", amount, at, raw, grid, doc, ratio)
  select 2500, (array[E'\\\\N\\t"é"\\n', '', 'NULL', null])[n % 4 + 1], 12345678901234567890.120,
    '2024-02-29 23:59:59.123456+05:30', '\\x00ff', '{{1,2},{3,null}}', '{"n": 1.10}', 0.1::float8 + 0.2
  from generate_series(1, 2500) n`;
const DIGEST = `
  select count(*)::int as rows, md5(string_agg(
    (id, next, twice, "select", amount, at at time zone 'UTC', raw, grid, doc, ratio)::text, '' order by id))
  from ${TABLE}`;

describeOnServer('the move from the embedded database', () => {
  const directory = mkdtempSync(join(tmpdir(), 'ambit-move-'));
  const open = () => createAmbit({ databases: { main: embedded({ directory, entities: [] }) } });
  const ask = async (text) => (await withClient(database.url, (client) => client.query(text))).rows;
  let database, digest;

  beforeAll(async () => {
    const ambit = await open();
    digest = await ambit.run(async (uow) => {
      for (const text of [...SCHEMA, ROWS]) await uow.sql(text);
      return uow.sql(DIGEST);
    });
    await ambit.close();
  }, 180_000);
  afterAll(() => rmSync(directory, { recursive: true }));

  beforeEach(async () => {
    database = await createTestDatabase();
    await ask(SCHEMA.join(';'));
  });
  afterEach(() => database.drop());

  it('keeps each value, and leaves sequences, keys and triggers working', async () => {
    await ask('insert into edits values (7), (8)');
    expect(await moveDatabase(directory, database.url, ['public.edits'])).toEqual({
      [TABLE]: 2500,
      'public.edits': 1,
    });
    expect(await ask(DIGEST)).toEqual(digest);
    expect(await ask(`insert into ${TABLE} default values returning id`)).toEqual([{ id: '2501' }]);
    expect(await ask('select from edits')).toHaveLength(2);
    await expect(ask(`insert into ${TABLE} (next) values (0)`)).rejects.toThrow('foreign key');
  });

  it.each([
    ['has rows', 'insert into edits values (7)', 'already has rows in public.edits'],
    ['has another column', 'alter table edits add extra int', 'differ in public.edits'],
    [
      'had another migration',
      "insert into migrations values ('second')",
      'differ in public.migrations',
    ],
    ['refuses a late row', 'alter table edits add constraint never check (n < 0)', 'never'],
  ])('writes nothing to a server that %s', async (_, change, message) => {
    await ask(change);
    await expect(moveDatabase(directory, database.url)).rejects.toThrow(message);
    expect(await ask(DIGEST)).toMatchObject([{ rows: 0 }]);
  });

  it('refuses a database that is in use, and a folder that holds none', async () => {
    const ambit = await open();
    await expect(moveDatabase(directory, database.url)).rejects.toMatchObject({
      code: 'DATABASE_IN_USE',
    });
    await ambit.close();
    await expect(moveDatabase(join(directory, 'other'), database.url)).rejects.toThrow(
      'no embedded database',
    );
  });
});
