import type { Ref } from 'ambit-uow/domain';
import { EntitySchema } from 'typeorm';

export class Region {
  id!: number;
  name!: string;
}

export class Buyer {
  id!: number;
  name!: string;
  deletedAt?: Date | null;
  region!: Ref<Region> | null;
  sales?: Sale[];
  card?: Card | null;
}

export class Card {
  id!: number;
  buyerId!: number | null;
  buyer?: Buyer | null;
}

export class Sale {
  id!: number;
  note!: string;
  deletedAt?: Date | null;
  buyer!: Ref<Buyer> | null;
  items!: SaleItem[];
}

export class SaleItem {
  id!: number;
  sale?: Sale;
  ware!: Ref<Ware> | null;
}

export class Ware {
  id!: number;
  name!: string;
  labels!: Ref<Label>[];
  items?: SaleItem[];
}

export class Label {
  id!: number;
  name!: string;
  deletedAt?: Date | null;
  wares?: Ware[];
}

export class Author {
  id!: number;
  name!: string;
  declare posts: Promise<Post[]>;
}

export class Post {
  id!: number;
  name!: string;
  declare author: Promise<Author | null>;
  declare labels: Promise<Label[]>;
}

export class Folder {
  id!: number;
  region!: Region | null;
  parent!: Folder | null;
  files!: File[];
}

export class File {
  id!: number;
  folder!: Folder | null;
}

export function make<T extends object>(type: new () => T, values: object): T {
  return Object.assign(new type(), values);
}

const id = { type: 'int', primary: true };
const name = { type: 'text', default: '' };
const deletedAt = { type: 'timestamptz', deleteDate: true, nullable: true };
const one = (target: string, more = {}) => ({ type: 'many-to-one', target, ...more });
const many = (target: string, inverseSide: string, more = {}) => ({
  type: 'one-to-many',
  target,
  inverseSide,
  ...more,
});
const linked = (target: string, more = {}) => ({ type: 'many-to-many', target, ...more });

/** Has every kind of relation. Each root has a tenant, but for a region. */
function schema(target: any, columns: any, relations: any = {}) {
  const tenant = [Region, SaleItem].includes(target) ? {} : { tenant: { type: 'text' } };
  return new EntitySchema<any>({
    name: target.name,
    target,
    columns: { id, ...tenant, ...columns },
    relations,
  });
}

export const entities = [
  schema(Region, { name }),
  schema(
    Buyer,
    { name, deletedAt },
    {
      region: one('Region'),
      sales: many('Sale', 'buyer'),
      card: { type: 'one-to-one', target: 'Card', inverseSide: 'buyer' },
    },
  ),
  schema(
    Card,
    { buyerId: { type: 'int', nullable: true } },
    {
      buyer: {
        type: 'one-to-one',
        target: 'Buyer',
        joinColumn: { name: 'buyerId' },
        inverseSide: 'card',
      },
    },
  ),
  schema(
    Sale,
    { note: name, deletedAt },
    {
      buyer: one('Buyer', { inverseSide: 'sales' }),
      items: many('SaleItem', 'sale', { cascade: true }),
    },
  ),
  schema(
    SaleItem,
    {},
    {
      sale: one('Sale', { inverseSide: 'items', nullable: false }),
      ware: one('Ware', { inverseSide: 'items' }),
    },
  ),
  schema(
    Ware,
    { name },
    {
      labels: linked('Label', { joinTable: true, inverseSide: 'wares' }),
      items: many('SaleItem', 'ware'),
    },
  ),
  schema(Label, { name, deletedAt }, { wares: linked('Ware', { inverseSide: 'labels' }) }),
  schema(Author, { name }, { posts: many('Post', 'author', { lazy: true }) }),
  schema(
    Post,
    { name },
    {
      author: one('Author', { inverseSide: 'posts', lazy: true }),
      labels: linked('Label', { joinTable: true, lazy: true }),
    },
  ),
  schema(
    Folder,
    {},
    {
      region: one('Region', { eager: true }),
      parent: one('Folder', { eager: true }),
      files: many('File', 'folder', { eager: true }),
    },
  ),
  schema(File, {}, { folder: one('Folder', { inverseSide: 'files' }) }),
];
