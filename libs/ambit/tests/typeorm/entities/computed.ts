import { describeOnServer } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { memory } from 'ambit-uow/testing';
import { from } from 'ambit-uow/typeorm';
import {
  Column,
  DeleteDateColumn,
  Entity,
  EntitySchema,
  JoinTable,
  ManyToMany,
  ManyToOne,
  OneToMany,
  PrimaryColumn,
  RelationId,
  VersionColumn,
  ViewColumn,
  ViewEntity,
  VirtualColumn,
} from 'typeorm';
import { make } from '../mappings/use-mapping.js';
import { besideTypeOrm } from './beside-typeorm.js';

@Entity('shelf')
class Shelf {
  @PrimaryColumn('text') aisle!: string;
  @PrimaryColumn('integer') level!: number;
}

@Entity('author')
class Author {
  @PrimaryColumn('integer') id!: number;
  @Column('text') name!: string;
  @VirtualColumn({
    type: Number,
    query: (row) => `select count(*) from book t where t."authorId" = ${row}.id`,
  })
  written!: number;
  @OneToMany(() => Book, (book) => book.author) books!: object[];
  @RelationId('books') bookIds!: number[];
  @RelationId('books', 'book', (query) => query.andWhere('book.title = :is', { is: "It's $1" }))
  oddIds!: number[];
  @ManyToMany(() => Shelf) @JoinTable() shelves!: Shelf[];
  @RelationId('shelves') shelfIds!: object[];
  @ManyToOne(() => Shelf) desk!: Shelf;
  @RelationId('desk') deskId!: object;
}

@Entity('book')
class Book {
  @PrimaryColumn('integer') id!: number;
  @Column('text') title!: string;
  @DeleteDateColumn({ type: 'timestamptz', select: false }) deletedAt?: Date;
  @VersionColumn({ type: 'integer', select: false }) version?: number;
  @ManyToOne(() => Author, (author) => author.books) author!: object | null;
  @RelationId('author') writer!: number | null;
}

@Entity('topic')
class Topic {
  @PrimaryColumn('integer') id!: number;
  @ManyToOne(() => Topic, { onDelete: 'SET NULL' }) wider?: Topic;
  @RelationId('wider') widerKey!: number | null;
}

@ViewEntity({
  name: 'output',
  expression: 'select "authorId" as author, count(*) as books from book group by 1',
})
class Output {
  @ViewColumn() author!: number;
  @ViewColumn() books!: string;
}

@ViewEntity({ name: 'title', expression: 'select id, upper(title) as text from book' })
class Title {
  @PrimaryColumn('integer') id!: number;
  @ViewColumn() text!: string;
}

const Setting = new EntitySchema<{ id?: number; value: string }>({
  name: 'setting',
  columns: { id: { type: 'integer', primary: true, generated: true }, value: { type: 'text' } },
});

const entities = [Shelf, Author, Book, Topic, Output, Title, Setting];

describeOnServer.each([{}, { conventions: 'typeorm' }])('what SQL computes, with %j', (options) => {
  const both = besideTypeOrm(entities, options);
  const of = (type) => both.ambit.repository<any>(type);

  beforeAll(async () => {
    const { manager } = both.typeorm;
    const shelves = await manager.save([1, 2].map((level) => make(Shelf, { aisle: 'A', level })));
    const author = await manager.save(
      make(Author, { id: 1, name: 'Ann', shelves, desk: shelves[1] }),
    );
    await manager.save(make(Author, { id: 2, name: 'Bob' }));
    await manager.save(
      ["It's $1", 'b', 'c'].map((title, n) => make(Book, { id: n + 1, title, author })),
    );
    await manager.softDelete(Book, 3);
  });

  it.each([1, 2])(
    'loads virtual columns and relation ids as TypeORM does: author %d',
    async (id) => {
      const theirs = await both.typeorm.manager.findOneByOrFail(Author, { id });
      await both.ambit.run(async (uow) => {
        const { shelves: _shelves, desk: _desk, ...ours } = await of(Author).get(id);
        expect(ours).toEqual({ ...theirs });
        expect(uow.changes()).toEqual([]);
      });
    },
  );

  it('finds by a virtual column, and by a relation id', async () => {
    await both.ambit.read(async () => {
      expect(await of(Author).matching((a: any) => a.written.gt(2))).toMatchObject([{ id: 1 }]);
      expect(await of(Book).count((b: any) => b.writer.eq(1))).toBe(2);
    });
  });

  it('writes around them, and keeps the id of a reference up to date', async () => {
    const book = make(Book, { id: 9, title: 'new', author: { id: 2 } });
    await both.ambit.run(async (uow) => {
      of(Author).add(make(Author, { id: 3, name: 'Cy', written: 7 }));
      Object.assign(await of(Author).get(2), { name: 'Bo', written: 7 });
      of(Book).add(book);
      await uow.flush();
      expect(book.writer).toBe(2);
      book.author = { id: 3 };
    });
    expect(book.writer).toBe(3);
    expect(await both.typeorm.manager.findOneBy(Author, { id: 3 })).toMatchObject({
      written: 1,
      bookIds: [9],
    });
  });

  it('checks a version that is not selected, and keeps it off the object', async () => {
    const edit = both.ambit.run(async () => {
      const book = await of(Book).get(2);
      expect(book.version).toBeUndefined();
      await both.typeorm.query('update book set version = version + 1 where id = 2');
      book.title = 'late';
    });
    await expect(edit).rejects.toMatchObject({ code: 'CONFLICT' });
  });

  it('loads and queries views, with a key or with none', async () => {
    const theirs = await both.typeorm.manager.findBy(Output, { author: 1 });
    await both.ambit.run(async (uow) => {
      expect(await of(Output).matching((o: any) => o.author.eq(1))).toEqual(theirs);
      expect(await of(Title).get(2)).toEqual({ id: 2, text: 'B' });
      await uow.sql('update topic set id = id');
    });
    expect(both.warnings.filter(({ code }) => code === 'AMBIGUOUS_KEY')).toEqual([]);
  });

  it('pages a projection of a view that has no key, and projects computed values', async () => {
    const outputs = from(Output)
      .where((output) => output.author.eq(1))
      .select((output) => ({ books: output.books }));
    const authors = from(Author)
      .where((author) => author.id.eq(1))
      .select((author) => ({ written: author.written, bookIds: author.bookIds }));
    await both.ambit.read(async () => {
      expect((await outputs.page({ size: 1 })).items).toEqual([{ books: '3' }]);
      expect((await authors.page({ size: 1 })).items).toEqual([{ written: 3, bookIds: [1, 2] }]);
    });
  });

  it.each([
    ['an edit', async () => ((await of(Title).get(2)).text = 'x')],
    ['a removal', async () => of(Title).remove(await of(Title).get(2))],
    ['an addition', async () => of(Output).add(make(Output, { author: 5 }))],
  ])('refuses %s of a view', async (_, write) => {
    await expect(both.ambit.run(write as any)).rejects.toMatchObject({ code: 'READ_ONLY' });
  });

  it('gives a schema with no class a repository, which takes object literals', async () => {
    const setting: any = { value: 'a' };
    await both.ambit.run(() => of(Setting).add(setting));
    await both.ambit.run(async (uow) => {
      const found = await of(Setting).get(setting.id);
      await uow.refresh(found);
      found.value += 'b';
    });
    expect(await both.typeorm.manager.find(Setting)).toEqual([{ id: 1, value: 'ab' }]);
  });
});

describe('what SQL computes, in memory', () => {
  let ambit;
  beforeAll(async () => (ambit = await createAmbit({ databases: { main: memory({ entities }) } })));
  afterAll(() => ambit.close());

  it('keeps the id of a reference, also when the foreign key empties it', async () => {
    const topics = ambit.repository(Topic);
    const narrow = make(Topic, { id: 2, wider: make(Topic, { id: 1 }) });
    await ambit.run(() => [narrow, narrow.wider].forEach((topic) => topics.add(topic)));
    expect(narrow.widerKey).toBe(1);
    await ambit.run(async () => topics.remove(await topics.get(1)));
    expect((await ambit.read(() => topics.get(2))).widerKey).toBeNull();
  });

  it('stores an entity that has no class', async () => {
    await ambit.run(() => ambit.repository(Setting).add({ value: 'a' }));
    expect(await ambit.read(() => ambit.repository(Setting).get(1))).toEqual({ id: 1, value: 'a' });
  });

  it.each([
    [Author, 'Author.written is computed by a query'],
    [Title, 'Title is a view entity'],
  ])('refuses %p when it is used', async (type, message) => {
    await expect(ambit.read(() => ambit.repository(type).find(1))).rejects.toThrow(message);
  });
});
