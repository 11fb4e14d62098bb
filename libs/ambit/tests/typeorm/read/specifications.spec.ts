import { gate, sqlKind, useStore } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { allOf, where } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { Author, Book, chapters, entities, Loan, make, Renewal, stock } from './library.js';
import { seed } from './seed.js';

const titles = (books) => books.map((book) => book.title);

describe.each(['memory', sqlKind] as const)('specifications on %s', (kind) => {
  const db = useStore(kind, { entities });
  const books = () => db.ambit.repository(Book);
  const ids = (criteria, options?) =>
    db.ambit.read(async () => (await books().matching(criteria, options)).map(({ id }) => id));
  beforeEach(() => seed(db.ambit, stock()));

  const deepest = kind === 'pglite' ? 150 : 2_000;
  const grown = (times: number, grow: (inner: any, n: number) => any) => {
    let specification = where<Book>((b) => b.id.eq(101));
    for (let n = 0; n < times; n++) specification = grow(specification, n);
    return specification;
  };
  const alternating = (inner, n) =>
    n % 2 ? inner.or((b) => b.id.eq(-n)) : inner.and((b) => b.id.gt(0));
  const everyWay = (specification) => [
    () => ids(specification),
    () =>
      db.ambit.run(async () => {
        (await books().get(101)).stock++;
        return (await books().matching(specification)).map(({ id }) => id);
      }),
    async () => [101, 102].filter((id) => specification.isSatisfiedBy({ id })),
    ...(kind === 'memory'
      ? []
      : [() => db.ambit.read(async () => (await projectIds(specification)).map(({ id }) => id))]),
  ];
  const projectIds = (specification) =>
    from(Book)
      .where(specification)
      .select((b) => ({ id: b.id }))
      .all();

  it.each([
    ['a chain of 9,000', () => grown(9_000, (inner, n) => inner.or((b) => b.id.eq(-n)))],
    ['the deepest nest', () => grown(deepest, alternating)],
    [
      'the deepest nest on the right',
      () =>
        grown(deepest, (inner, n) =>
          n % 2
            ? where<Book>((b) => b.id.eq(-n)).or(inner)
            : where<Book>((b) => b.id.gt(0)).and(inner),
        ),
    ],
    [
      'the deepest nest with negations',
      () => grown(deepest / 2, (inner) => inner.or((b) => b.id.eq(0)).not()),
    ],
  ])('answers %s', async (_name, build) => {
    for (const ask of everyWay(build())) expect(await ask()).toEqual([101]);
  });

  it('refuses 3,000 levels, and states the limit', async () => {
    for (const ask of everyWay(grown(3_000, alternating))) {
      await expect(ask()).rejects.toMatchObject({
        code: 'INVALID_QUERY',
        message: expect.stringContaining('2000 levels'),
      });
    }
  });

  it.each([
    ['a null, with `ne`', (b) => b.year.ne(1999), [102, 103]],
    ['a null, with a negated range', (b) => b.year.gt(2000).not(), [101, 102, 104]],
    ['a null in a list', (b) => b.year.in([2010, null]), [102, 103]],
    ['digits as a number', (b) => b.price.asNumber().gt('9.5'), [102, 103, 104]],
    ['a fraction against integers', (b) => b.year.lt(1999.5), [101, 104]],
    ['a number past the column', (b) => b.year.lt(1e30).and(b.year.ne(2 ** 40)), [101, 103, 104]],
    ['another field', (b) => b.stock.gt(b.year), [103]],
    ['% as text', (b) => b.title.contains('%'), [104]],
    ['_ as text', (b) => b.title.contains('_'), [104]],
    ['quotes as text', (b) => b.title.eq("' or ''='"), []],
    ['any case', (b) => b.title.eq('aSH', { ignoreCase: true }), [101]],
    ['some child', (b) => b.chapters.some((c) => c.pages.gte(30)), [101]],
    ['every child', (b) => b.chapters.every((c) => c.pages.gte(10)), [101, 103, 104]],
    ['no children', (b) => b.chapters.none(), [103, 104]],
    ['a single child', (b) => b.cover.colour.eq('red'), [101]],
    ['a null in a single child, or none', (b) => b.cover.colour.isNull(), [102, 103, 104]],
    ['a missing single child', (b) => b.cover.isNull(), [102, 103]],
    ["a reference's key", (b) => b.author.id.eq(1), [101, 102]],
    ['a missing reference', (b) => b.author.isNull(), [104]],
    ["a link's key", (b) => b.genres.some((g) => g.code.eq('poetry')), [101]],
  ])('tests %s', async (_name, criteria, expected) => {
    expect(await ids(criteria)).toEqual(expected);
    const all = await db.ambit.read(() => books().matching(allOf()));
    expect(all.filter(where(criteria).isSatisfiedBy).map(({ id }) => id)).toEqual(expected);
  });

  it('tests an embedded value', async () => {
    const found = await db.ambit.read(() =>
      db.ambit.repository(Author).matching((a) => a.address.country.eq('UK')),
    );
    expect(found.map(({ name }) => name)).toEqual(['Ada', 'Cy']);
  });

  it('sorts nulls as the greatest, and breaks ties by key', async () => {
    expect(await ids(allOf(), { orderBy: { year: 'asc' } })).toEqual([101, 104, 103, 102]);
    expect(await ids(allOf(), { orderBy: { year: 'desc' }, offset: 1, limit: 2 })).toEqual([
      103, 104,
    ]);
  });

  it('finds only a subclass through its repository', async () => {
    await seed(db.ambit, [make(Loan, { id: 1, days: 7 }), make(Renewal, { id: 2, days: 7 })]);
    await db.ambit.run(async () => {
      db.ambit.repository(Loan).add(make(Loan, { id: 3, days: 7 }));
      expect(await db.ambit.repository(Renewal).count((l) => l.days.eq(7))).toBe(1);
      expect(await db.ambit.repository(Loan).count()).toBe(3);
    });
  });

  it('reflects pending adds, edits and removes, and writes nothing to do so', () =>
    db.ambit.run(async (uow) => {
      const [ash, birch, elm] = await books().getMany([101, 102, 104]);
      const dated = where<Book>((b) => b.year.isNotNull());
      ash.year = null;
      birch.year = 2005;
      books().remove(elm);
      books().add(make(Book, { title: 'Fir', year: 2001 }));
      const pending = uow.changes().length;

      const found = await books().matching(dated, { orderBy: { year: 'asc' } });
      expect(titles(found)).toEqual(['Fir', 'Birch', 'Cedar']);
      expect(found[1]).toBe(birch);
      const page = await books().matching(dated, { orderBy: { year: 'asc' }, offset: 2, limit: 1 });
      expect(titles(page)).toEqual(['Cedar']);
      expect(await books().count(dated)).toBe(3);
      expect(await books().exists((b) => b.title.eq('Fir'))).toBe(true);
      expect(await books().exists((b) => b.title.eq(elm.title))).toBe(false);
      expect(uow.changes()).toHaveLength(pending);
    }));

  it('reflects a pending child', () =>
    db.ambit.run(async () => {
      (await books().get(103)).chapters.push(...chapters(99));
      (await books().get(101)).chapters.pop();
      const long = await books().matching((b) => b.chapters.some((c) => c.pages.gt(20)));
      expect(titles(long)).toEqual(['Cedar']);
    }));

  it('flushes when it reads a default that a pending row has yet to get', () =>
    db.ambit.run(async () => {
      books().add(make(Book, { title: 'Fir' }));
      expect(titles(await books().matching((b) => b.status.eq('draft')))).toEqual(['Fir']);
    }));

  it('tracks what it finds', async () => {
    await db.ambit.run(async () => {
      const [ash] = await books().matching((b) => b.title.eq('Ash'));
      expect(await books().get(101)).toBe(ash);
      ash.stock = 7;
    });
    expect(await ids((b) => b.stock.eq(7))).toEqual([101]);
  });

  it('reads no aggregate of another class', () =>
    db.ambit.run(async () => {
      const ada = await db.ambit.repository(Author).get(1);
      let reads = 0;
      Object.defineProperty(ada, 'name', { get: () => (reads++, 'Ada') });
      await books().matching(allOf());
      await db.ambit.read(() => books().count());
      expect(reads).toBe(0);
    }));

  it.each([
    ['undefined as an id', () => books().get(undefined), 'INVALID_ID'],
    ['a comparison with undefined', () => books().matching((b) => b.title.eq(undefined))],
    ['undefined in a list', () => books().matching((b) => b.year.in([1, undefined]))],
    ['undefined as criteria', () => books().exists(undefined)],
    ['an unknown field', () => books().count((b) => b.titel.eq('x'))],
    ['an unknown sort field', () => books().matching(allOf(), { orderBy: { 'id; --': 'asc' } })],
    ['an unknown direction', () => books().matching(allOf(), { orderBy: { id: 'asc; --' } })],
    ['a negative limit', () => books().matching(allOf(), { limit: -1 }), 'INVALID_OPTION'],
    ['digits compared as text', () => books().count((b) => b.price.gt('9'))],
    ['a relation as a value', () => books().count((b) => b.author.eq({ id: 1 }))],
    ['an order of JSON objects', () => books().count((b) => b.notes.gt({}))],
    ['a search in a number', () => books().count((b) => b.year.contains('9'))],
  ])('refuses %s, and the unit goes on', (...[, call, code]) =>
    db.ambit.run(async () => {
      await expect(call()).rejects.toMatchObject({ code: code ?? 'INVALID_QUERY' });
      expect(await books().count()).toBe(4);
    }),
  );
});

describeOnServer('specifications on a server', () => {
  const db = useStore('postgres', { entities, proxy: true });
  const books = () => db.ambit.repository(Book);
  beforeEach(() => seed(db.ambit, stock()));

  it('loads whole aggregates in one round trip', async () => {
    db.proxy.reset();
    const found = await db.ambit.run(() => books().matching((b) => b.year.eq(1999)));
    expect(found.map((book) => book.chapters.length)).toEqual([2, 0]);
    expect(db.proxy.roundTrips).toBe(1);
  });

  it('gives each worker other rows with skip-locked', async () => {
    const [taken, done] = [gate(), gate()];
    const take = () => books().matching(allOf(), { lock: 'skip-locked', limit: 2 });
    const first = db.ambit.run(async () => {
      const mine = await take();
      taken.open();
      await done.opened;
      return titles(mine);
    });
    await taken.opened;
    const second = await db.ambit.run(async () => titles(await take())).finally(done.open);
    expect([await first, second]).toEqual([
      ['Ash', 'Birch'],
      ['Cedar', '100% Dry_Elm'],
    ]);
  });
});
