import type { Unit } from 'ambit-uow';
import type { Ref, Repository } from 'ambit-uow/domain';
import { applyPatch, privateFields, where } from 'ambit-uow/domain';
import { from, fullText, sql } from 'ambit-uow/typeorm';
import { Author, Book } from './library.js';

export async function typedQueries(books: Repository<Book>, author: Author): Promise<void> {
  const dated = where<Book>((b) => b.year.gt(1999).and(b.author.address.city.isNull()));
  await books.matching(
    dated.or((b) => b.chapters.some((c) => c.pages.gte(c.position))).and((b) => b.stock.eq(b.year)),
    { orderBy: { 'author.id': 'desc' } },
  );
  await books.exists((b) => b.price.asNumber().lt('9.5').or(b.price.asNumber().gt(b.stock)));
  // @ts-expect-error A misspelt field.
  where<Book>((b) => b.titel.eq('Ash'));
  // @ts-expect-error A misspelt field of a child.
  where<Book>((b) => b.chapters.some((c) => c.page.eq(1)));
  // @ts-expect-error An operand of another type.
  where<Book>((b) => b.year.eq('1999'));
  // @ts-expect-error A field of another type.
  where<Book>((b) => b.year.gt(b.title));
  // @ts-expect-error An operand that may be undefined.
  where<Book>((b) => b.title.eq(undefined));
  // @ts-expect-error A search in a number.
  where<Book>((b) => b.year.contains('9'));
  // @ts-expect-error A specification of another class.
  await books.count(where<Author>((a) => a.name.eq('Ada')));
  // @ts-expect-error A misspelt sort field.
  await books.matching(dated, { orderBy: { titel: 'asc' } });

  const projection = from(Book)
    .leftJoin('editor', Author, { id: 'editorId' })
    .where(dated)
    .where((b) => b.editor.name.startsWith('A'))
    .select((b) => ({
      title: b.title,
      editor: { name: b.editor.name },
      price: b.price.map(Number),
      pages: b.chapters.sum((c) => c.pages),
      long: sql.boolean`${b.stock} > 1`,
      chapters: b.chapters.select((c) => ({ title: c.title }), { orderBy: { title: 'asc' } }),
    }))
    .orderBy({ 'editor.name': 'asc' });
  // @ts-expect-error A misspelt column.
  from(Book).select((b) => ({ title: b.titel }));
  // @ts-expect-error A misspelt field to join on.
  from(Book).join('editor', Author, { id: 'editor' });
  // @ts-expect-error A sort by what is not selected.
  projection.orderBy({ year: 'asc' });
  // @ts-expect-error A group of what is not selected.
  projection.groupBy('year');

  const patch: { name?: string; age?: number; address?: { city?: string | null } } = {};
  applyPatch(author, patch, { name: true, age: (age) => age.toFixed(), address: { city: true } });
  // @ts-expect-error The class has no such property.
  applyPatch(author, patch, { age: true });
  // @ts-expect-error The property cannot be null.
  applyPatch(author, {} as { name?: string | null }, { name: true });

  const { items } = await projection.page({ size: 1 });
  type Expected = {
    title: string;
    editor: { name: string | null };
    price: number;
    pages: number;
    long: boolean;
    chapters: readonly { title: string }[];
  };
  const rows: readonly Expected[] = items;
  rows satisfies typeof items;
}

class Parcel {
  id!: number;
  title!: string | null;
  declare route: { by: 'air'; flight: number } | { by: 'sea' };
  declare data: {
    size?: number;
    box: { w: number } | null;
    tags: string[];
    items: { n: number }[];
  };
}

export async function typedJson(parcels: Repository<Parcel>): Promise<number> {
  await parcels.matching(
    (p) =>
      p.data.box.w
        .gt(p.data.size)
        .and(p.data.tags.includes('a'))
        .or(p.data.items.some((item) => item.n.eq(1))),
    { orderBy: { 'data.box.w': 'asc' } },
  );
  where<Parcel>((p) => p.route.by.eq('air').and(p.route.flight.gt(1)));
  // @ts-expect-error A value that no shape of the union has.
  where<Parcel>((p) => p.route.by.eq('road'));
  // @ts-expect-error A misspelt key.
  where<Parcel>((p) => p.data.sise.eq(1));
  // @ts-expect-error An operand of another type.
  where<Parcel>((p) => p.data.size.eq('1'));

  const sizes = from(Parcel)
    .whereSql((p) => fullText([p.title, p.data], 'red', { match: 'prefix' }))
    .select((p) => ({ size: p.data.size, rank: fullText(p.title, 'red').rank() }))
    .orderBy({ rank: 'desc', width: 'asc' }, (p) => ({ width: p.data.box.w }));
  // @ts-expect-error A sort by a name that neither has.
  sizes.orderBy({ height: 'asc' }, (p) => ({ width: p.data.box.w }));
  from(Book).select((b) => ({
    titles: b.chapters.select((c) => ({ title: c.title }), {
      orderBy: { pages: 'asc' },
      sortValues: (c) => ({ pages: c.pages }),
    }),
  }));
  const { items, total } = await sizes.page({ size: 1, total: true });
  items satisfies readonly { size: number | null; rank: number }[];
  return total;
}

class Vault {
  declare readonly [privateFields]?: { gold: Vault['gold'] };
  private gold = 0;
  declare keeper: Promise<Author | null>;
  declare owner: Ref<Author> | null;
  declare guards: Ref<Author>[];
  declare ledgers: Promise<Book[]>;
}

export async function typedPaths(vaults: Repository<Vault>): Promise<void> {
  await vaults.matching(
    (v) =>
      v.gold
        .gt(1)
        .and(v.keeper.name.eq('Ada'))
        .and(v.ledgers.some((b) => b.stock.gt(0))),
    { orderBy: { gold: 'asc', 'keeper.name': 'desc' } },
  );
  await vaults.matching((v) => v.owner.name.eq('Ada').or(v.guards.some((g) => g.name.eq('Bo'))), {
    orderBy: { 'owner.address.city': 'asc' },
  });
  // @ts-expect-error A private field keeps its type.
  where<Vault>((v) => v.gold.eq('1'));
  // @ts-expect-error A misspelt field behind a lazy relation.
  where<Vault>((v) => v.keeper.nam.eq('Ada'));
}

export async function typedCalls(uow: Unit, book: Book, author: Author): Promise<Book[]> {
  await uow.merge(Book, book);
  await uow.merge(Vault, { gold: '5', keeper: { id: 1 }, guards: [1, author] }, { gold: true });
  const merged = await uow.merge(
    Book,
    { id: '1', year: null, author: 1, chapters: [{ position: 1, pages: '12' }] },
    { chapters: { pages: true }, title: (title, own) => (own.title = title.trim()) },
  );
  // @ts-expect-error A misspelt field of a child.
  await uow.merge(Book, { chapters: [{ page: 1 }] });
  // @ts-expect-error A misspelt rule.
  await uow.merge(Book, book, { chapters: { page: true } });
  const found = await uow.getOrAdd(Book, { title: 'Ash', author: { id: 1 } }, async () => book);
  // @ts-expect-error A value of another type.
  await uow.getOrAdd(Book, { title: 1 }, () => book);
  // @ts-expect-error It creates another class.
  await uow.getOrAdd(Book, { title: 'Ash' }, () => author);
  return [merged, found, ...(await uow.fromSql(Book, 'select id from book'))];
}

export async function typedSetWrites(uow: Unit, author: Author): Promise<number> {
  const old = where<Book>((b) => b.year.lt(1900));
  const ada = where<Author>((a) => a.name.eq('Ada'));
  await uow.updateWhere(Book, old, { title: 'Ash', author });
  await uow.updateWhere(Book, old, (b) => ({
    stock: b.stock.plus(b.year).minus(1),
    price: b.price.times('1.1'),
    author: { id: 1 },
  }));
  await uow.updateWhere(Author, ada, (a) => ({
    name: a.address.city.orElse(a.name),
    address: { country: null },
  }));
  // @ts-expect-error A misspelt property.
  await uow.updateWhere(Book, old, { titel: 'Ash' });
  // @ts-expect-error A value of another type.
  await uow.updateWhere(Book, old, { stock: 'many' });
  // @ts-expect-error A column of another type.
  await uow.updateWhere(Book, old, (b) => ({ stock: b.title }));
  // @ts-expect-error A column that may be null.
  await uow.updateWhere(Author, ada, (a) => ({ name: a.address.city }));
  // @ts-expect-error A specification of another class.
  await uow.removeWhere(Author, old);
  // @ts-expect-error A misspelt property.
  await uow.upsert([author], { on: ['naem'] });
  return uow.upsert([author], { on: ['name', 'address.city'] });
}
