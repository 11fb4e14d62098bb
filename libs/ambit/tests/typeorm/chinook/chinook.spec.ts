import { openStore, sqlKind, type TestStore } from '@ambit/testing/stores';
import { describeWithData } from '@tools/postgres';
import type { Class } from 'ambit-uow';
import {
  Chinook1700000000000,
  Invoice,
  InvoiceLine,
  mapping,
  Playlist,
  ROOTS,
  snake,
  Track,
} from './chinook.js';

const TABLES = [...ROOTS.map(({ name }) => snake(name)), 'invoice_line', 'playlist_track'];

describeWithData('Chinook, mapped as it is', () => {
  let db: TestStore;
  beforeAll(async () => {
    db = await openStore(sqlKind, { ...mapping, migrations: [Chinook1700000000000] });
  }, 120_000);
  afterAll(() => db.close());

  const repository = <T extends object>(type: Class<T>) => db.ambit.repository(type);
  const loadAll = async () => {
    const aggregates = [];
    for (const type of ROOTS) {
      const table = snake(type.name);
      const rows = await db.sql(`select ${table}_id as id from public.${table} order by 1 desc`);
      aggregates.push(...(await repository(type).getMany(rows.map(({ id }) => id))));
    }
    return aggregates;
  };
  const digest = async (schema: string, expression: string) => {
    const digests = TABLES.map(
      (table) => `select '${table}' as name, count(*)::int as rows,
        md5(string_agg(${expression}, '' order by ${expression})) from ${schema}.${table} t`,
    );
    return db.sql(`${digests.join(' union all ')} order by name`);
  };

  it('loads every aggregate, and commits with no write', async () => {
    const revisions = () => digest('public', 'concat(t.xmin, t.xmax, t.ctid)');
    const before = await revisions();
    const aggregates = await db.ambit.run(async (uow) => {
      const all = await loadAll();
      expect(uow.changes()).toEqual([]);
      return all;
    });
    const count = (relation: string) => aggregates.flatMap((each) => each[relation] ?? []).length;
    expect([aggregates.length, count('lines'), count('tracks')]).toEqual([4652, 2240, 8715]);
    expect(await revisions()).toEqual(before);
  });

  it('copies all 11 tables into an empty schema, in one unit', async () => {
    const aggregates = await db.ambit.run(loadAll);
    await db.ambit.run(async (uow) => {
      await uow.sql('set local search_path = copy');
      for (const each of aggregates) repository(each.constructor).add(each);
    });
    const source = await digest('public', 't::text');
    expect(source.reduce((sum, { rows }) => sum + rows, 0)).toBe(15_607);
    expect(await digest('copy', 't::text')).toEqual(source);
  });

  it("commits edits to an invoice's lines", async () => {
    await db.ambit.run(async () => {
      const { lines } = await repository(Invoice).get(1);
      const track = await repository(Track).get(9);
      lines.shift();
      lines[0].quantity = 3;
      lines.push(
        Object.assign(new InvoiceLine(), { id: 9000, track, unitPrice: '1.99', quantity: 2 }),
      );
    });
    expect(
      await db.sql('select t::text as line from invoice_line t where invoice_id = 1 order by 1'),
    ).toEqual([{ line: '(2,1,4,0.99,3)' }, { line: '(9000,1,9,1.99,2)' }]);
  });

  it("commits edits to a playlist's tracks", async () => {
    await db.ambit.run(async () => {
      const playlist = await repository(Playlist).get(18);
      expect(playlist.tracks).toEqual([{ id: 597 }]);
      playlist.tracks = await repository(Track).getMany([1, 2]);
    });
    const links = await db.sql(
      'select track_id from playlist_track where playlist_id = 18 order by 1',
    );
    expect(links).toEqual([{ track_id: 1 }, { track_id: 2 }]);
    expect(await db.sql('select from track where track_id = 597')).toHaveLength(1);
  });

  it.each([
    [Invoice, 2, 'lines'],
    [Playlist, 17, 'tracks'],
  ])('lets one of two racing edits of %p through', async (type, id, relation) => {
    const list = async () => (await repository(type).get(id))[relation];
    const { length } = await db.ambit.read(list);
    const slow = db.ambit.run(async () => {
      (await list()).pop();
      await db.ambit.run(async () => (await list()).shift(), { propagation: 'requires-new' });
    });
    await expect(slow).rejects.toMatchObject({ code: 'CONFLICT', aggregate: type.name, id });
    expect(await db.ambit.read(list)).toHaveLength(length - 1);
  });
});
