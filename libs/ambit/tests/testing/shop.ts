import { EntitySchema } from 'typeorm';

export class Product {
  declare version: number;
  details: { colours: string[] } | null = null;

  constructor(
    public id: string,
    public stock = 10,
    public name = id,
  ) {}
}

/** It has no version column, and its key is generated. */
export class Customer {
  declare id: number;
  declare tier: string;

  constructor(public email: string) {}
}

export class Line {
  declare id: number;

  constructor(
    public productId: string,
    public quantity = 1,
  ) {}
}

export class Order {
  declare id: number;
  declare version: number;
  declare deletedAt: Date | null;
  status = 'open';
  gifts: Product[] = [];

  constructor(
    public lines: Line[] = [],
    public customer: Customer | null = null,
  ) {}
}

/** Its key is composite, and its label is unique once the unit commits. */
export class Shelf {
  constructor(
    public aisle: string,
    public level: number,
    public label: string,
  ) {}
}

export class Category {
  declare id: string;

  constructor(
    public name: string,
    public parent: Category | null = null,
  ) {}
}

const version = { type: 'integer', version: true } as const;
const serial = { type: 'integer', primary: true, generated: 'increment' } as const;

export const entities = [
  new EntitySchema<Product>({
    name: 'Product',
    target: Product,
    tableName: 'products',
    columns: {
      id: { type: 'text', primary: true },
      name: { type: 'varchar', length: 20 },
      stock: { type: 'integer' },
      details: { type: 'jsonb', nullable: true },
      version,
    },
  }),
  new EntitySchema<Customer>({
    name: 'Customer',
    target: Customer,
    tableName: 'customers',
    columns: { id: serial, email: { type: 'text' }, tier: { type: 'text', default: 'basic' } },
    uniques: [{ name: 'customers_email', columns: ['email'] }],
  }),
  new EntitySchema<Order>({
    name: 'Order',
    target: Order,
    tableName: 'orders',
    columns: {
      id: serial,
      status: { type: 'text' },
      deletedAt: { name: 'deleted_at', type: 'timestamptz', deleteDate: true, nullable: true },
      version,
    },
    relations: {
      lines: { type: 'one-to-many', target: 'Line', inverseSide: 'order', cascade: true },
      customer: {
        type: 'many-to-one',
        target: 'Customer',
        joinColumn: { name: 'customer_id', foreignKeyConstraintName: 'orders_customer' },
      },
      gifts: { type: 'many-to-many', target: 'Product', joinTable: { name: 'gifts' } },
    },
  }),
  new EntitySchema<Line & { order: Order }>({
    name: 'Line',
    target: Line,
    tableName: 'lines',
    columns: {
      id: serial,
      productId: { name: 'product_id', type: 'text' },
      quantity: { type: 'integer' },
    },
    relations: {
      order: {
        type: 'many-to-one',
        target: 'Order',
        inverseSide: 'lines',
        nullable: false,
        joinColumn: { name: 'order_id' },
      },
    },
    uniques: [{ name: 'lines_product', columns: ['order', 'productId'] }],
  }),
  new EntitySchema<Shelf>({
    name: 'Shelf',
    target: Shelf,
    tableName: 'shelves',
    columns: {
      aisle: { type: 'text', primary: true },
      level: { type: 'integer', primary: true },
      label: { type: 'text' },
    },
    uniques: [{ name: 'shelves_label', columns: ['label'], deferrable: 'INITIALLY DEFERRED' }],
  }),
  new EntitySchema<Category>({
    name: 'Category',
    target: Category,
    tableName: 'categories',
    columns: { id: { type: 'uuid', primary: true, generated: 'uuid' }, name: { type: 'text' } },
    relations: {
      parent: { type: 'many-to-one', target: 'Category', joinColumn: { name: 'parent_id' } },
    },
  }),
];
