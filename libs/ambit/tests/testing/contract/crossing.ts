import { filter } from 'ambit-uow';
import { allOf, where } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';

class Writer {
  [name: string]: any;
}
class Bio {
  [name: string]: any;
}
class Post {
  [name: string]: any;
}
class Section {
  [name: string]: any;
}
class Tag {
  [name: string]: any;
}

const text = { type: 'text', nullable: true };
const schema = (target: new () => object, columns: object, relations: object) =>
  new EntitySchema<any>({
    name: target.name,
    target,
    columns: { id: { type: 'int', primary: true }, tenant: text, name: text, ...columns },
    relations,
  } as any);
const deletedAt = { type: 'timestamptz', deleteDate: true, nullable: true };
const entities = [
  schema(
    Writer,
    { deletedAt },
    {
      mentor: { type: 'many-to-one', target: 'Writer' },
      favourite: { type: 'many-to-one', target: 'Section', createForeignKeyConstraints: false },
      posts: { type: 'one-to-many', target: 'Post', inverseSide: 'writer' },
      bio: { type: 'one-to-one', target: 'Bio', inverseSide: 'writer' },
    },
  ),
  schema(
    Bio,
    {},
    {
      writer: { type: 'one-to-one', target: 'Writer', inverseSide: 'bio', joinColumn: true },
    },
  ),
  schema(
    Post,
    { deletedAt },
    {
      writer: { type: 'many-to-one', target: 'Writer', inverseSide: 'posts' },
      sections: { type: 'one-to-many', target: 'Section', inverseSide: 'post', cascade: true },
      tags: { type: 'many-to-many', target: 'Tag', inverseSide: 'posts', joinTable: true },
    },
  ),
  schema(
    Section,
    {},
    {
      post: { type: 'many-to-one', target: 'Post', inverseSide: 'sections' },
      tag: { type: 'many-to-one', target: 'Tag' },
    },
  ),
  schema(
    Tag,
    {},
    { posts: { type: 'many-to-many', target: 'Post', inverseSide: 'tags', lazy: true } },
  ),
];

const make = (type: any, id: number, name: string, rest = {}) =>
  Object.assign(new type(), { id, name, tenant: 'a' }, rest);

/** Criteria and sorts that leave their aggregate. */
export function crossing(kind: StoreKind, options: TestStoreOptions): void {
  const filters = { open: filter<any>(Tag, (tag: any) => tag.name.ne('secret')) };
  const db = useStore(kind, {
    ...options,
    entities,
    ambit: { tenancy: { property: 'tenant' }, filters },
  });
  const of = (type: any): any => db.ambit.repository(type);
  const run = (work: (uow: any) => unknown) =>
    db.ambit.request(() => db.ambit.run(work), { tenant: 'a' });
  const ids = async (type: any, criteria: (fields: any) => any, more = {}) =>
    (await of(type).matching(criteria, more)).map(({ id }: any) => id);
  const sorted = (orderBy: object, more = {}) => ids(Post, () => allOf(), { orderBy, ...more });

  beforeEach(() =>
    run((uow) =>
      uow.withoutFilters(['tenant'], async () => {
        const [red, secret] = [make(Tag, 1, 'red'), make(Tag, 2, 'secret')];
        const ada = make(Writer, 1, 'Ada');
        const bo = make(Writer, 2, 'Bo', { mentor: ada });
        const gone = make(Writer, 3, 'Gone', { deletedAt: new Date() });
        const foreign = make(Writer, 4, 'Foreign', { tenant: 'b' });
        const [intro, lost] = [make(Section, 1, 'Intro', { tag: red }), make(Section, 2, 'Lost')];
        const all = [
          ...[red, secret, ada, bo, gone, foreign, make(Bio, 1, 'Long', { writer: bo })],
          make(Post, 1, 'One', { writer: bo, tags: [red], sections: [intro] }),
          make(Post, 2, 'Ada', { writer: ada, tags: [secret] }),
          make(Post, 3, 'Three', { writer: gone }),
          make(Post, 4, 'Four', { writer: foreign }),
          make(Post, 5, 'Five', { writer: null }),
          make(Post, 6, 'Six', {
            writer: ada,
            tags: [red],
            sections: [lost],
            deletedAt: new Date(),
          }),
        ];
        for (const each of all) of(each.constructor).add(each);
        await uow.flush();
        [ada.favourite, bo.favourite] = [intro, lost];
      }),
    ),
  );

  it.each<[string, any, (fields: any) => any, number[]]>([
    ['a reference', Post, (p) => p.writer.name.eq('Bo'), [1]],
    ['two references', Post, (p) => p.writer.mentor.name.eq('Ada'), [1]],
    [
      'a null or hidden reference, whose fields are null',
      Post,
      (p) => p.writer.name.isNull(),
      [3, 4, 5],
    ],
    [
      'a hidden reference, whose key is not',
      Post,
      (p) => p.writer.isNull().or(p.writer.id.eq(4)),
      [4, 5],
    ],
    ['the opposite of a test', Post, (p) => p.writer.name.ne('Bo'), [2, 3, 4, 5]],
    ['an inverse side', Writer, (w) => w.posts.some((p: any) => p.name.in(['One', 'Six'])), [2]],
    ['a single inverse side', Writer, (w) => w.bio.name.eq('Long'), [2]],
    ['a single inverse side that is absent', Writer, (w) => w.bio.isNull(), [1]],
    ['links', Post, (p) => p.tags.some((t: any) => t.name.isNotNull()), [1]],
    [
      'the keys of links, but for hidden ones',
      Post,
      (p) => p.tags.some((t: any) => t.id.in([1, 2])),
      [1],
    ],
    ['links that are all hidden', Post, (p) => p.tags.none(), [2, 3, 4, 5]],
    ['links from the far side', Tag, (t) => t.posts.every((p: any) => p.name.eq('One')), [1]],
    ['a reference of a child', Post, (p) => p.sections.some((s: any) => s.tag.name.eq('red')), [1]],
    [
      'a reference to a child, whose owner may be hidden',
      Writer,
      (w) => w.favourite.name.isNotNull(),
      [1],
    ],
    ['a ring', Tag, (t) => t.posts.some((p: any) => p.writer.mentor.posts.some()), [1]],
  ])('follows %s, as a projection does', (_, type, criteria, expected) =>
    run(async () => {
      expect(await ids(type, criteria)).toEqual(expected);
      expect(await ids(type, criteria, { lock: 'update' })).toEqual(expected);
      expect(await of(type).count(criteria)).toBe(expected.length);
      if (kind === 'memory') return;
      const rows = await from<any>(type)
        .where(criteria)
        .select((row: any) => ({ id: row.id }))
        .all();
      expect(rows.map(({ id }: any) => id)).toEqual(expected);
    }),
  );

  it('compares the fields of two aggregates', () =>
    run(async () => {
      expect(await ids(Post, (p) => p.name.eq(p.writer.name))).toEqual([2]);
      expect(await ids(Post, (p) => p.writer.name.gt(p.writer.mentor.name))).toEqual([1]);
    }));

  it('sorts across relations, with a null or hidden reference as the greatest', () =>
    run(async () => {
      expect(await sorted({ 'writer.name': 'asc' })).toEqual([2, 1, 3, 4, 5]);
      expect(
        await sorted({ 'writer.name': 'desc' }, { offset: 2, limit: 2, lock: 'update' }),
      ).toEqual([3, 1]);
      expect(await sorted({ 'writer.bio.name': 'asc', name: 'asc' })).toEqual([1, 2, 5, 4, 3]);
      await expect(sorted({ 'tags.name': 'asc' })).rejects.toMatchObject({ code: 'INVALID_QUERY' });
      await expect(sorted({ [`writer.${'mentor.'.repeat(9999)}name`]: 'asc' })).rejects.toThrow(
        '50 names',
      );
    }));

  it('sees what a filter hid once that is off', () =>
    run((uow) =>
      uow.withoutFilters(['softDelete'], async () => {
        expect(await ids(Post, (p) => p.writer.name.in(['Gone', 'Foreign']))).toEqual([3]);
      }),
    ));

  it('sees the pending changes of each class on the path, until they roll back', () =>
    run(async () => {
      const byZed = (p: any) => p.writer.mentor.name.eq('Zed');
      const undone = db.ambit.run(
        async () => {
          (await of(Writer).get(1)).name = 'Zed';
          expect(await db.ambit.read(() => of(Post).count(byZed))).toBe(1);
          of(Post).add(make(Post, 7, 'New', { writer: await of(Writer).get(2) }));
          expect(await Promise.all([ids(Post, byZed), of(Post).exists(byZed)])).toEqual([
            [1, 7],
            true,
          ]);
          of(Writer).remove(await of(Writer).get(1));
          expect(await ids(Post, byZed)).toEqual([]);
          throw new Error('undo');
        },
        { propagation: 'nested' },
      );
      await expect(undone).rejects.toThrow('undo');
      expect(await ids(Post, (p) => p.writer.mentor.name.eq('Ada'))).toEqual([1]);
    }));

  it('flushes for the keys of links only where a filter could change the answer', () =>
    run(async (uow) => {
      const tagged = (id: number) => ids(Post, (p) => p.tags.some((t: any) => t.id.eq(id)));
      (await of(Post).get(2)).name = 'Edited';
      expect(await tagged(1)).toEqual([1]);
      expect(uow.changes()).toHaveLength(1);
      expect(await tagged(2)).toEqual([]);
      expect(await uow.withoutFilters(['open'], () => tagged(2))).toEqual([2]);
      (await of(Tag).get(1)).name = 'secret';
      expect(await tagged(1)).toEqual([]);
    }));

  it('flushes for no class that is off the path', () =>
    run(async (uow) => {
      (await of(Tag).get(1)).name = 'blue';
      expect(await ids(Post, (p) => p.writer.name.eq('Bo'))).toEqual([1]);
      expect(uow.changes()).toHaveLength(1);
    }));

  it('keeps the domain objects of a mapper to their tenant, which it need not know', () =>
    run(async () => {
      const people = db.ambit.repository<any, any>(Writer, {
        toDomain: ({ id, name }) => ({ id, called: name }),
        toEntity: ({ id, called }) => ({ id, name: called }),
        fields: { 'teacher.called': 'mentor.name' },
      });
      people.add({ id: 9, called: 'New' });
      (await people.get(1)).called = 'Zed';
      expect(await people.matching((p: any) => p.teacher.called.eq('Zed'))).toEqual([
        { id: 2, called: 'Bo' },
      ]);
      expect([await people.find(4), (await of(Writer).get(9)).tenant]).toEqual([undefined, 'a']);
    }));

  it('refuses to judge an object by a relation that was not loaded', () =>
    run(async () => {
      const [post, writer] = [await of(Post).get(1), await of(Writer).get(2)];
      const judge = (criteria: (fields: any) => any, object: object) => () =>
        where<any>(criteria).isSatisfiedBy(object);
      const notLoaded = expect.objectContaining({ code: 'NOT_LOADED' });
      expect(judge((p) => p.writer.name.isNull(), post)).toThrow(notLoaded);
      expect(judge((w) => w.bio.isNull(), writer)).toThrow(notLoaded);
      expect(judge((w) => w.posts.none(), writer)).toThrow(notLoaded);
      expect(judge((p) => p.writer.id.eq(2), post)()).toBe(true);
      const tag = await of(Tag).get(1);
      expect(judge((t) => t.posts.none(), tag)).toThrow(notLoaded);
      await tag.posts;
      expect(judge((t) => t.posts.some((p: any) => p.name.eq('One')), tag)()).toBe(true);
      expect(judge((p) => p.writer.posts.none(), await of(Post).get(5))()).toBe(true);
    }));
}
