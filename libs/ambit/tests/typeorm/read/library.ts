import { EntitySchema } from 'typeorm';

export function make<T extends object>(type: new () => T, values: Partial<T>): T {
  return Object.assign(new type(), values);
}

export class Author {
  id!: number;
  name!: string;
  address!: { city: string | null; country: string | null };
  declare books?: Book[];
}

export class Genre {
  code!: string;
  declare books?: Book[];
}

export class Chapter {
  declare bookId: number;
  position!: number;
  title!: string;
  pages!: number;
}

export class Cover {
  id!: number;
  colour!: string | null;
}

export class Book {
  declare id: number;
  title!: string;
  declare status: string;
  price = '10';
  year: number | null = null;
  stock = 0;
  declare notes: object | null;
  declare author: Author | null;
  editorId: number | null = null;
  chapters: Chapter[] = [];
  cover: Cover | null = null;
  genres: Genre[] = [];
}

export class Loan {
  id!: number;
  days!: number;
}
export class Renewal extends Loan {}

const address = new EntitySchema<Author['address']>({
  name: 'Address',
  columns: { city: { type: 'text', nullable: true }, country: { type: 'text', nullable: true } },
});

export const entities = [
  new EntitySchema<Author>({
    name: 'Author',
    target: Author,
    columns: { id: { type: 'int', primary: true }, name: { type: 'text' } },
    embeddeds: { address: { schema: address, prefix: false } },
    relations: { books: { type: 'one-to-many', target: 'Book', inverseSide: 'author' } },
  }),
  new EntitySchema<Genre>({
    name: 'Genre',
    target: Genre,
    columns: { code: { type: 'text', primary: true } },
    relations: { books: { type: 'many-to-many', target: 'Book', inverseSide: 'genres' } },
  }),
  new EntitySchema<Book>({
    name: 'Book',
    target: Book,
    orderBy: { title: 'DESC' },
    columns: {
      id: { type: 'int', primary: true, generated: true },
      title: { type: 'text' },
      status: { type: 'text', default: 'draft' },
      price: { type: 'numeric' },
      year: { type: 'int', nullable: true },
      stock: { type: 'int' },
      notes: { type: 'jsonb', nullable: true },
      editorId: { type: 'int', nullable: true },
    },
    relations: {
      author: { type: 'many-to-one', target: 'Author', inverseSide: 'books', nullable: true },
      chapters: { type: 'one-to-many', target: 'Chapter', inverseSide: 'book', cascade: true },
      cover: { type: 'one-to-one', target: 'Cover', joinColumn: true, cascade: true },
      genres: { type: 'many-to-many', target: 'Genre', inverseSide: 'books', joinTable: true },
    },
  }),
  new EntitySchema<Chapter & { book?: Book }>({
    name: 'Chapter',
    target: Chapter,
    columns: {
      bookId: { type: 'int', primary: true },
      position: { type: 'int', primary: true },
      title: { type: 'text' },
      pages: { type: 'int' },
    },
    relations: { book: { type: 'many-to-one', target: 'Book', inverseSide: 'chapters' } },
  }),
  new EntitySchema<Cover>({
    name: 'Cover',
    target: Cover,
    columns: { id: { type: 'int', primary: true }, colour: { type: 'text', nullable: true } },
  }),
  new EntitySchema<Loan>({
    name: 'Loan',
    target: Loan,
    inheritance: { pattern: 'STI', column: { name: 'kind', type: 'text' } },
    columns: { id: { type: 'int', primary: true }, days: { type: 'int' } },
  }),
  new EntitySchema<Renewal>({
    name: 'Renewal',
    target: Renewal,
    type: 'entity-child',
    columns: {},
  }),
];

export function chapters(...pages: number[]): Chapter[] {
  return pages.map((count, n) =>
    make(Chapter, { position: n + 1, title: `Part ${n + 1}`, pages: count }),
  );
}

/** Three authors and four books, whose ids are 101 to 104. */
export function stock(): object[] {
  const author = (id: number, name: string, city: string | null, country: string | null): Author =>
    make(Author, { id, name, address: { city, country } });
  const [ada, bo] = [author(1, 'Ada', 'Leeds', 'UK'), author(2, 'Bo', null, 'SE')];
  const [crime, poetry] = [make(Genre, { code: 'crime' }), make(Genre, { code: 'poetry' })];
  const book = (id: number, title: string, rest: Partial<Book>): Book =>
    make(Book, { id, title, status: 'out', ...rest });
  return [
    ...[ada, bo, author(3, 'Cy', 'York', 'UK'), crime, poetry],
    book(101, 'Ash', {
      author: ada,
      editorId: 2,
      price: '9.50',
      year: 1999,
      chapters: chapters(10, 30),
      cover: make(Cover, { id: 1, colour: 'red' }),
      genres: [crime, poetry],
    }),
    book(102, 'Birch', { author: ada, price: '100', chapters: chapters(5), genres: [crime] }),
    book(103, 'Cedar', { author: bo, price: '20.25', year: 2010, stock: 3000 }),
    book(104, '100% Dry_Elm', { year: 1999, cover: make(Cover, { id: 2, colour: null }) }),
  ];
}
