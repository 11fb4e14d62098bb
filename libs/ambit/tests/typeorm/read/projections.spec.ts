import { sqlKind, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { from, fullText, sql } from 'ambit-uow/typeorm';
import { cursorOf } from '@ambit/typeorm/internal';
import { Author, Book, Chapter, entities, Genre, Loan, make, Renewal, stock } from './library.js';
import { seed } from './seed.js';

const titled = from(Book).select((b) => ({ id: b.id, title: b.title, year: b.year }));

describe('projections', () => {
  const db = useStore(sqlKind, { entities });
  const all = (projection, range?) => db.ambit.read(() => projection.all(range));
  beforeEach(() => seed(db.ambit, stock()));

  async function walk(projection, size) {
    const rows = [];
    let after;
    do {
      const page = await db.ambit.read(() => projection.page({ size, after }));
      expect(page.items.length).toBeGreaterThan(0);
      rows.push(...page.items);
      after = page.next;
    } while (after);
    return rows;
  }

  it('gives plain, frozen rows with their related rows', async () => {
    const [ash, , , elm] = await all(
      from(Book).select((b) => ({
        price: b.price.map(Number),
        by: { name: b.author.name, address: b.author.address },
        colour: b.cover.colour,
        chapters: b.chapters.select((c) => ({ title: c.title, pages: c.pages })),
        genres: b.genres.select((g) => ({ code: g.code, books: g.books.count() })),
        pages: b.chapters.sum((c) => c.pages),
      })),
    );
    expect(ash).toStrictEqual({
      price: 9.5,
      by: { name: 'Ada', address: { city: 'Leeds', country: 'UK' } },
      colour: 'red',
      chapters: [
        { title: 'Part 1', pages: 10 },
        { title: 'Part 2', pages: 30 },
      ],
      genres: [
        { code: 'crime', books: 2 },
        { code: 'poetry', books: 1 },
      ],
      pages: 40,
    });
    expect(elm).toMatchObject({ by: { name: null, address: null }, chapters: [], pages: 0 });
    for (const part of [ash, ash.by, ash.by.address, ash.chapters, ash.chapters[0]])
      expect(Object.isFrozen(part)).toBe(true);
  });

  it('nests related rows, each level with its own criteria, order and limit', async () => {
    const [ada] = await all(
      from(Author).select((a) => ({
        books: a.books.select(
          (b) => ({
            title: b.title,
            longest: b.chapters.select((c) => ({ pages: c.pages, of: a.name }), {
              orderBy: { pages: 'desc' },
              limit: 1,
            }),
          }),
          { where: (b) => b.year.isNotNull() },
        ),
      })),
    );
    expect(ada.books).toEqual([{ title: 'Ash', longest: [{ pages: 30, of: 'Ada' }] }]);
  });

  it('joins classes that the mapping does not relate', async () => {
    const names = from(Book).select((b) => ({ editor: b.editor.name }));
    const edited = (join) => names[join]('editor', Author, { id: 'editorId' });
    expect(await all(edited('join'))).toEqual([{ editor: 'Bo' }]);
    expect(await all(edited('leftJoin').where((b) => b.editor.isNull()))).toHaveLength(3);
    const editors = from(Author)
      .joinMany('edited', Book, { editorId: 'id' })
      .where((a) => a.edited.some((b) => b.author.name.eq('Ada')))
      .select((a) => ({ name: a.name, count: a.edited.count() }));
    expect(await all(editors)).toEqual([{ name: 'Bo', count: 1 }]);
  });

  it('groups and sums exactly', async () => {
    const byCountry = from(Book)
      .select((b) => ({
        country: b.author.address.country,
        worth: sql.decimal`${b.price} * ${1.1}`.sum(),
        books: b.id.count(),
        authors: b.author.id.countDistinct(),
        first: b.year.min(),
        mean: b.price.avg(),
      }))
      .groupBy('country')
      .orderBy({ worth: 'desc' });
    const rows = await all(byCountry);
    expect(rows).toEqual([
      { country: 'UK', worth: '120.450', books: 2, authors: 1, first: 1999, mean: '54.75' },
      { country: 'SE', worth: '22.275', books: 1, authors: 1, first: 2010, mean: '20.25' },
      { country: null, worth: '11.0', books: 1, authors: 0, first: 1999, mean: '10' },
    ]);
    expect(await walk(byCountry, 1)).toEqual(rows);
    const several = byCountry.having((b) => sql.boolean`${b.id.count()} > ${1}`);
    expect(await db.ambit.read(() => several.count())).toBe(1);
  });

  it('sums with no groups, and groups by an expression with parameters', async () => {
    expect(await all(from(Chapter).select((c) => ({ pages: c.pages.sum() })))).toEqual([
      { pages: 45 },
    ]);
    const centuries = from(Book)
      .select((b) => ({ century: sql.number`${b.year} / ${100}`, books: b.id.count() }))
      .groupBy('century');
    expect((await all(centuries)).map(Object.values)).toEqual([
      [19, 2],
      [20, 1],
      [null, 1],
    ]);
  });

  it('keeps values in `sql` out of the text', async () => {
    const value = `'); drop table book; -- $1 :id \\ "q1".title`;
    const echo = from(Genre).select(() => ({
      text: sql.text`${value}`,
      json: sql.json`${{ value }}`,
      date: sql.date`${new Date(5)}`,
      no: sql.boolean`not ${true} -- a comment`,
    }));
    expect(await db.ambit.read(() => echo.first())).toEqual({
      text: value,
      json: { value },
      date: new Date(5),
      no: false,
    });
  });

  it('reads only a subclass', async () => {
    await seed(db.ambit, [make(Loan, { id: 1, days: 7 }), make(Renewal, { id: 2, days: 7 })]);
    expect(await all(from(Renewal).select((l) => ({ id: l.id })))).toEqual([{ id: 2 }]);
  });

  it.each([
    {},
    { year: 'asc' },
    { year: 'desc' },
    { title: 'desc' },
    { year: 'asc', title: 'desc' },
    { year: 'desc', id: 'asc' },
  ])('pages through %j by keyset and by offset, in one order', async (orderBy) => {
    await seed(
      db.ambit,
      [1, 2, 3].map((n) => make(Book, { id: n, title: 'Ash' })),
    );
    const projection = titled.orderBy(orderBy);
    const rows = await all(projection);
    expect(rows).toHaveLength(7);
    for (const size of [1, 3, 7]) expect(await walk(projection, size)).toEqual(rows);
    expect(await all(projection, { offset: 2, limit: 3 })).toEqual(rows.slice(2, 5));
  });

  it('sorts and pages by values that it does not select', async () => {
    const named = (b) => ({
      by: b.author.name,
      pages: b.chapters.sum((c) => c.pages),
      unused: sql.text`${'x'}`,
    });
    const sorted = titled.orderBy({ by: 'asc', pages: 'asc', title: 'desc' }, named);
    const rows = await all(sorted);
    expect(rows.map(({ id }) => id)).toEqual([102, 101, 103, 104]);
    expect(Object.keys(rows[0])).toEqual(['id', 'title', 'year']);
    expect(await walk(sorted, 1)).toEqual(rows);
    const tripled = titled.orderBy({ n: 'desc' }, (b) => ({ n: sql.number`${b.stock} * ${3}` }));
    expect(await db.ambit.read(() => tripled.count())).toBe(4);
  });

  it('sorts groups and related rows by values that it does not select', async () => {
    const years = from(Book)
      .select((b) => ({ year: b.year }))
      .groupBy('year')
      .orderBy({ worth: 'desc' }, (b) => ({ worth: b.price.sum() }));
    expect(await walk(years, 1)).toEqual([{ year: null }, { year: 2010 }, { year: 1999 }]);
    const [ash] = await all(
      from(Book).select((b) => ({
        chapters: b.chapters.select((c) => ({ n: c.position }), {
          orderBy: { pages: 'desc' },
          sortValues: (c) => ({ pages: c.pages }),
        }),
      })),
    );
    expect(ash.chapters).toEqual([{ n: 2 }, { n: 1 }]);
  });

  it('gives each page the total, also one that has no rows', async () => {
    const page = (projection, after?) =>
      db.ambit.read(() => projection.page({ size: 2, after, total: true }));
    const dated = titled.where((b) => b.year.gt(0));
    const first = await page(dated);
    expect(first).toMatchObject({ items: [{ id: 101 }, { id: 103 }], total: 3 });
    expect(await page(dated, first.next)).toMatchObject({ items: [{ id: 104 }], total: 3 });
    await db.sql('update book set year = null where id = 104');
    expect(await page(dated, first.next)).toEqual({ items: [], next: undefined, total: 2 });
    expect((await page(dated.where((b) => b.id.eq(0)))).total).toBe(0);
    const years = from(Book)
      .select((b) => ({ year: b.year }))
      .groupBy('year');
    expect((await page(years, (await page(years)).next)).total).toBe(3);
    expect(await db.ambit.read(() => dated.page({ size: 1 }))).not.toHaveProperty('total');
  });

  it('selects, groups, adds and pages values inside JSON', async () => {
    const notes = [
      { kind: 'a', n: 10, fee: '0.1', 'x.y': [1] },
      { kind: 'a', n: 9, fee: '0.2' },
      { kind: null, n: 'many' },
    ];
    for (const [n, each] of notes.entries())
      await db.sql('update book set notes = $1 where id = $2', [JSON.stringify(each), 101 + n]);
    const values = from(Book)
      .select((b) => ({ n: b.notes.n, odd: b.notes['x.y'] }))
      .orderBy({ n: 'asc' });
    expect((await walk(values, 1)).map(Object.values)).toEqual([
      [9, null],
      [10, [1]],
      ['many', null],
      [null, null],
    ]);
    const kinds = from(Book)
      .select(({ notes: { kind, n, fee } }) => ({
        kind,
        sum: n.sum(),
        fees: fee.sum(),
        min: n.min(),
        max: n.max(),
        mean: n.avg(),
      }))
      .groupBy('kind');
    for (const orderBy of [{ kind: 'asc' }, { sum: 'desc' }, {}]) {
      expect(await walk(kinds.orderBy(orderBy), 1)).toEqual([
        { kind: 'a', sum: 19, fees: '0.3', min: 9, max: 10, mean: '9.5' },
        { kind: null, sum: 0, fees: 0, min: 'many', max: 'many', mean: null },
      ]);
    }
    await expect(all(from(Book).select((b) => ({ n: b.notes.list.count() })))).rejects.toThrow(
      'jsonb_array_length',
    );
  });

  it('warns in its scope of criteria that dropped a test before there was one', async () => {
    await all(titled.where((b) => b.id.eq(1) && b.year.eq(1999)));
    expect(db.warnings.map(({ code }) => code)).toEqual(['DROPPED_CONDITION']);
  });

  describe('full-text search', () => {
    const found = async (text, options?, columns = (b) => [b.title, b.author.name]) =>
      (await all(titled.whereSql((b) => fullText(columns(b), text, options)))).map(({ id }) => id);
    beforeEach(() =>
      db.sql(`update book set notes = '{"blurb": "Quiet woods"}', title = case id
        when 101 then 'Running foxes' when 102 then 'The fox runs, and a fox sleeps' else 'O''Neil''s fox' end`),
    );

    it.each([
      ['FOX ada', {}, [102]],
      ['run fox', { language: 'english' }, [101, 102]],
      ['ada runn', { match: 'prefix' }, [101]],
      ["o'nei", { match: 'prefix' }, [103, 104]],
      ['fox -sleeps', {}, [102]],
      ['fox -sleeps', { match: 'web' }, [103, 104]],
      ['"fox runs" or bo', { match: 'web' }, [102, 103]],
    ])('finds %j with %j', async (text, options, expected) =>
      expect(await found(text, options)).toEqual(expected),
    );

    it.each(['words', 'prefix', 'web'])("takes any user's text as %s", async (match) => {
      for (const text of [
        '',
        ' ',
        `'); drop table book; --`,
        ':* & | ! ( <-> \\',
        '\0\ud800',
        'x'.repeat(1_000),
      ])
        expect(await found(text, { match })).toEqual([]);
      for (const run of ['-', '- ', '-(', '-""', '-,', '-or '])
        await found(`${run.repeat(100)}fox`, { match });
    });

    it('searches JSON, whole or by a path', async () => {
      expect(await found('woods', {}, (b) => b.notes.blurb)).toHaveLength(4);
      expect(await found('woods running', {}, (b) => [b.notes, b.title])).toEqual([101]);
      expect(await found('blurb', {}, (b) => b.notes)).toEqual([]);
    });

    it('pages by rank', async () => {
      const match = (b) => fullText(b.title, 'fox', { language: 'english' });
      const best = titled
        .whereSql(match)
        .orderBy({ rank: 'desc' }, (b) => ({ rank: match(b).rank() }));
      expect((await walk(best, 1)).map(({ id }) => id)).toEqual([102, 104, 103, 101]);
    });

    it.each([
      ['x'.repeat(1_001), {}, 'at most 1000'],
      [undefined, {}, 'takes text'],
      ['fox', { language: `english', 'x` }, 'language'],
      ['fox', { match: 'fuzzy' }, 'match'],
    ])('refuses bad input %#', (text, options, message) =>
      expect(found(text, options)).rejects.toThrow(message),
    );
  });

  it('skips no row when one before the cursor goes', async () => {
    const { next } = await db.ambit.read(() => titled.page({ size: 2 }));
    await db.sql('delete from chapter');
    await db.sql('delete from book where id = 102');
    const { items } = await db.ambit.read(() => titled.page({ size: 2, after: next }));
    expect(items.map(({ id }) => id)).toEqual([103, 104]);
  });

  it('keeps the microseconds of a sort value in its cursor', async () => {
    const timed = from(Book)
      .select((b) => ({
        id: b.id,
        at: sql.date`'2024-01-01'::timestamptz - ${b.id} * interval '1 us'`,
      }))
      .orderBy({ at: 'asc' });
    expect((await walk(timed, 1)).map(({ id }) => id)).toEqual([104, 103, 102, 101]);
  });

  it('refuses a cursor that is damaged, or is of another order', async () => {
    const { next } = await db.ambit.read(() => titled.orderBy({ title: 'asc' }).page({ size: 1 }));
    const misfit = cursorOf(
      ['Ash', 'no number'],
      JSON.stringify(['Book', { title: 'desc' }, null]),
    );
    for (const after of [next, misfit, next.slice(0, -3), '', 'nonsense', null, 'a'.repeat(1e6)]) {
      await expect(
        db.ambit.read(() => titled.orderBy({ title: 'desc' }).page({ size: 1, after })),
      ).rejects.toMatchObject({ code: 'INVALID_QUERY', issues: [{ path: ['after'] }] });
    }
  });

  it.each([
    ['an unknown sort field', () => titled.orderBy({ 'price; --': 'asc' }).all(), /Cannot sort by/],
    [
      'a field that is not selected',
      () => titled.orderBy({ price: 'asc' }).all(),
      /id, title, year/,
    ],
    [
      'an unknown column',
      () =>
        from(Book)
          .select((b) => ({ x: b.titel }))
          .all(),
      /no mapped field/,
    ],
    [
      'a whole entity',
      () =>
        from(Book)
          .select((b) => ({ x: b.author }))
          .all(),
      /not a single value/,
    ],
    ['no select', () => from(Book).all(), /Say what to read/],
    ['undefined in sql', () => titled.whereSql(() => sql.boolean`${undefined}`).all(), /undefined/],
    ['sql that is called', async () => sql.text('1'), /tags a template/],
    ['a name that is taken', () => titled.join('title', Author, { id: 'id' }).all(), /already has/],
    ['a page of no rows', () => titled.page({ size: 0 }), /from 1 to 10000/],
  ])('refuses %s', (_name, call, message) => expect(db.ambit.read(call)).rejects.toThrow(message));

  it('needs a scope', () => expect(titled.all()).rejects.toMatchObject({ code: 'NO_SCOPE' }));

  it("sees a unit's changes, from the unit and from a read scope inside it", async () => {
    const failing = db.ambit.run(async () => {
      const ash = await db.ambit.repository(Book).get(101);
      ash.title = 'Alder';
      expect(await titled.first()).toMatchObject({ title: 'Alder' });
      ash.title = 'Aspen';
      expect(await db.ambit.read(() => titled.first())).toMatchObject({ title: 'Aspen' });
      throw new Error('undo');
    });
    await expect(failing).rejects.toThrow('undo');
    expect((await all(titled))[0].title).toBe('Ash');
  });

  it('reads no tracked aggregate of another class', () =>
    db.ambit.run(async () => {
      const ada = await db.ambit.repository(Author).get(1);
      let reads = 0;
      Object.defineProperty(ada, 'name', { get: () => (reads++, 'Ada') });
      await titled.all();
      await db.ambit.read(() => titled.all());
      expect(reads).toBe(0);
    }));

  it.each(['read', 'run'])('streams in a %s scope, with other queries in between', (scope) =>
    db.ambit[scope](async () => {
      const rows = [];
      for await (const row of titled.stream({ batchSize: 2 })) {
        rows.push(row);
        expect(await titled.count()).toBe(4);
      }
      expect(rows).toEqual(await titled.all());
    }),
  );

  it('refuses to stream on after its scope has ended', async () => {
    const rows = titled.stream({ batchSize: 1 });
    await db.ambit.read(() => rows.next());
    await expect(rows.next()).rejects.toMatchObject({ code: 'SCOPE_ENDED' });
  });
});

describeOnServer('projections on a server', () => {
  const db = useStore('postgres', { entities, proxy: true, poolSize: 1, poolTimeout: 2_000 });
  beforeEach(async () => {
    await db.sql(
      `insert into book (id, title, price, stock) select n, 'B', 1, 0 from generate_series(1, 300) n`,
    );
    await db.sql(`insert into chapter select id, n, 'C', n from book, generate_series(1, 3) n`);
  });

  it.each([1, 250])('reads a page of %i with its children in one round trip', async (size) => {
    const full = from(Book).select((b) => ({
      chapters: b.chapters.select((c) => ({ n: c.position })),
    }));
    db.proxy.reset();
    const { items } = await db.ambit.read(() => full.page({ size }));
    expect(items.flatMap(({ chapters }) => chapters)).toHaveLength(size * 3);
    expect(db.proxy.roundTrips).toBe(1);
  });

  it('reads a page with its total in one round trip', async () => {
    db.proxy.reset();
    const { total } = await db.ambit.read(() => titled.page({ size: 5, total: true }));
    expect([total, db.proxy.roundTrips]).toEqual([300, 1]);
  });

  it.each([
    [
      `gin (to_tsvector('english', title))`,
      (p) => p.whereSql((b) => fullText(b.title, 'fo', { language: 'english', match: 'prefix' })),
    ],
    [
      `gin (to_tsvector('simple', coalesce(title, '') || ' ' || coalesce(status, '')))`,
      (p) => p.whereSql((b) => fullText([b.title, b.status], 'fox')),
    ],
    ['gin (notes jsonb_path_ops)', (p) => p.where((b) => b.notes.a.b.eq(1))],
    ['gin (notes)', (p) => p.where((b) => b.notes.tags.includes('x'))],
    [`btree ((notes -> 'a'))`, (p) => p.where((b) => b.notes.a.in([1, 2]))],
  ])('is served by an index %s', async (index, narrow) => {
    await db.sql(`create index wanted on book using ${index}`);
    const scans = db.ambit.run(async (uow) => {
      await uow.sql('set local enable_seqscan = off');
      await narrow(titled).count();
      return uow.sql(`select pg_stat_get_xact_numscans('wanted'::regclass)::int as n`);
    });
    const [{ n }] = await scans.finally(() => db.sql('drop index wanted'));
    expect(n).toBeGreaterThan(0);
  });

  it('frees the connection when the loop is left early, while the scope goes on', () =>
    db.ambit.read(async () => {
      db.proxy.reset();
      for await (const row of titled.stream({ batchSize: 10 })) if (row.id === 15) break;
      expect(db.proxy.roundTrips).toBe(4);
      expect(await db.sql('select count(*)::int from pg_cursors where name <> $1', [''])).toEqual([
        { count: 0 },
      ]);
    }));
});
