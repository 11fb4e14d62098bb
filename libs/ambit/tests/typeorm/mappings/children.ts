import {
  Column,
  DeleteDateColumn,
  Entity,
  JoinColumn,
  ManyToOne,
  OneToMany,
  OneToOne,
  PrimaryColumn,
  PrimaryGeneratedColumn,
} from 'typeorm';
import { make, type Mapped } from './use-mapping.js';

@Entity()
class Cover {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text', { unique: true }) colour = 'red';
}

@Entity()
class Book {
  @PrimaryGeneratedColumn() id!: number;
  @OneToMany('Chapter', 'book', { cascade: true }) chapters: Chapter[] = [];
  @OneToOne('Blurb', 'book', { cascade: true }) blurb: any = null;
  @OneToOne(() => Cover, { cascade: true }) @JoinColumn() cover: Cover | null = null;
}

@Entity()
class Blurb {
  @PrimaryGeneratedColumn() id!: number;
  @Column('text') text = 'good';
  @OneToOne(() => Book, 'blurb', { nullable: false }) @JoinColumn() book?: Book;
}

@Entity({ orderBy: { rank: 'DESC' } })
class Chapter {
  @PrimaryGeneratedColumn() id!: number;
  @Column('integer') rank = 0;
  @ManyToOne(() => Book, 'chapters', { nullable: false }) book?: Book;
  @OneToMany('Verse', 'chapter', { cascade: true }) verses: Verse[] = [];
}

@Entity()
class Verse {
  @PrimaryColumn('integer') chapterId!: number;
  @PrimaryColumn('integer') number = 1;
  @Column('bigint') big = '9007199254740993';
  @Column('numeric') long = '12345678901234567890.123456789012345678900';
  @Column('text', { array: true }) words = ['a,b', '"', null, ''];
  @ManyToOne(() => Chapter, 'verses') @JoinColumn({ name: 'chapterId' }) chapter?: Chapter;
}

@Entity()
class Thread {
  @PrimaryColumn('integer') id = 1;
  @Column('text', { nullable: true }) closedBy: string | null = null;
  @DeleteDateColumn() deletedAt!: Date | null;
  @OneToMany('Post', 'thread', { cascade: true }) posts: Post[] = [];
}

@Entity()
class Post {
  @PrimaryColumn('integer') id!: number;
  @Column('text') text = 'hello';
  @DeleteDateColumn() deletedAt!: Date | null;
  @ManyToOne(() => Thread, 'posts', { nullable: false }) thread?: Thread;
}

export const entities = [Book, Blurb, Cover, Chapter, Verse, Thread, Post];

export function tests({ db, repository, add, load, edit, remove }: Mapped): void {
  const chapter = (rank: number, ...numbers: number[]) =>
    make(Chapter, { rank, verses: numbers.map((number) => make(Verse, { number })) });
  const outline = async (id: number) =>
    (await load(Book, id)).chapters.map(({ rank, verses }) => [
      rank,
      ...verses.map((v) => v.number),
    ]);
  const book = async (values: Partial<Book>) => {
    const made = make(Book, values);
    await add(made);
    return made;
  };

  it('writes grandchildren under generated keys, and loads them in the mapped order', async () => {
    const { id, chapters } = await book({
      chapters: [chapter(1, 10, 9), chapter(2), chapter(3, 1)],
    });
    expect(chapters[0].verses[0].chapterId).toBe(chapters[0].id);
    expect(await outline(id)).toEqual([[3, 1], [2], [1, 9, 10]]);
  });

  it('keeps every digit and element of a child that is loaded and saved', async () => {
    const { id } = await book({ chapters: [chapter(1, 1)] });
    await edit(Book, id, ({ chapters }) => chapters[0].verses[0].words.push('\\'));
    const { big, long, words } = new Verse();
    expect((await load(Book, id)).chapters[0].verses).toMatchObject([
      { big, long, words: [...words, '\\'] },
    ]);
  });

  it('conflicts over an edit of a grandchild, with no version column anywhere', async () => {
    const { id } = await book({ chapters: [chapter(2, 1), chapter(1, 1)] });
    const touch = (index: number, meanwhile?: () => unknown) =>
      edit(Book, id, ({ chapters }) => ((chapters[index].verses[0].big = '1'), meanwhile?.()));
    const racing = touch(0, () => db.ambit.run(() => touch(1), { propagation: 'requires-new' }));
    await expect(racing).rejects.toMatchObject({ code: 'CONFLICT', aggregate: 'Book' });
  });

  it('moves and renumbers children whose key holds that of their owner', async () => {
    const { id } = await book({ chapters: [chapter(2, 1, 2, 3), chapter(1)] });
    await edit(Book, id, ({ chapters: [from, to] }) => {
      to.verses.push(from.verses.shift()!);
      for (const verse of from.verses) verse.number--;
    });
    expect(await outline(id)).toEqual([
      [2, 1, 2],
      [1, 1],
    ]);
  });

  it('rescues a child from an owner that is removed', async () => {
    const [old, heir] = [await book({ chapters: [chapter(1, 7)] }), await book({})];
    await edit(Book, old.id, async (loaded) => {
      (await repository(Book).get(heir.id)).chapters.push(...loaded.chapters);
      repository(Book).remove(loaded);
    });
    expect(await outline(heir.id)).toEqual([[1, 7]]);
  });

  it('owns a one-to-one, on whichever side the key is', async () => {
    const { id } = await book({ blurb: new Blurb(), cover: new Cover() });
    await edit(
      Book,
      id,
      (loaded) => ((loaded.blurb.text = 'great'), (loaded.cover!.colour = 'blue')),
    );
    expect(await load(Book, id)).toMatchObject({
      blurb: { text: 'great' },
      cover: { colour: 'blue' },
    });
    await edit(Book, id, (loaded) =>
      Object.assign(loaded, { blurb: new Blurb(), cover: new Cover() }),
    );
    expect(await load(Book, id)).toMatchObject({
      blurb: { text: 'good' },
      cover: { colour: 'red' },
    });
    await edit(Book, id, (loaded) => Object.assign(loaded, { blurb: null, cover: null }));
    expect(await load(Book, id)).toMatchObject({ blurb: null, cover: null });
    await book({ cover: new Cover() });
  });

  it('replaces a one-to-one child by one with the same unique value', async () => {
    const { id, cover } = await book({ cover: new Cover() });
    await edit(Book, id, (loaded) => (loaded.cover = new Cover()));
    expect((await load(Book, id)).cover?.id).not.toBe(cover?.id);
  });

  it('removes all that a root owns', async () => {
    const { id } = await book({
      chapters: [chapter(1, 1)],
      blurb: new Blurb(),
      cover: new Cover(),
    });
    await remove(Book, id);
    expect(await load(Book, id)).toBeUndefined();
    await book({ cover: new Cover() });
  });

  it('soft-deletes orphans and children, with their last edits', async () => {
    await add(make(Thread, { posts: [1, 2].map((id) => make(Post, { id })) }));
    await edit(Thread, 1, ({ posts }) => (posts.shift()!.text = 'spam'));
    expect((await load(Thread, 1)).posts).toMatchObject([{ id: 2 }]);
    await edit(Thread, 1, (thread) => {
      thread.closedBy = thread.posts[0].text = 'moderator';
      repository(Thread).remove(thread);
    });
    expect(await load(Thread, 1)).toBeUndefined();
    const kept = await db.ambit.read((uow) =>
      uow.withoutFilters(['softDelete'], () => repository(Thread).get(1)),
    );
    expect(kept.closedBy).toBe('moderator');
    expect(kept.posts.at(-1)).toMatchObject({
      id: 2,
      text: 'moderator',
      deletedAt: kept.deletedAt,
    });
    if (db.kind === 'memory') return;
    expect(await db.sql('select text from post where id = 1 and "deletedAt" is not null')).toEqual([
      { text: 'spam' },
    ]);
  });
}
