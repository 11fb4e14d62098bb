import { EntitySchema } from 'typeorm';
import { Customer, Order, OrderLine, Product } from './shop.js';

const id = { type: 'int', primary: true } as const;
const version = { type: 'int', version: true } as const;

/** What Ambit and TypeORM share. */
export const entities = [
  new EntitySchema<Customer>({
    name: 'Customer',
    target: Customer,
    tableName: 'customers',
    columns: { id, name: { type: 'text' }, version },
  }),
  new EntitySchema<Product>({
    name: 'Product',
    target: Product,
    tableName: 'products',
    columns: {
      id,
      name: { type: 'text' },
      price: { type: 'numeric' },
      stock: { type: 'int' },
      version,
    },
  }),
  new EntitySchema<Order>({
    name: 'Order',
    target: Order,
    tableName: 'orders',
    columns: {
      id,
      customerId: { name: 'customer_id', type: 'int' },
      placedAt: { name: 'placed_at', type: 'timestamptz' },
      status: { type: 'text' },
      version,
    },
    relations: {
      lines: { type: 'one-to-many', target: 'OrderLine', inverseSide: 'order', cascade: true },
    },
  }),
  new EntitySchema<OrderLine>({
    name: 'OrderLine',
    target: OrderLine,
    tableName: 'order_lines',
    columns: {
      id,
      productId: { name: 'product_id', type: 'int' },
      quantity: { type: 'int' },
      unitPrice: { name: 'unit_price', type: 'numeric' },
    },
    relations: {
      order: {
        type: 'many-to-one',
        target: 'Order',
        inverseSide: 'lines',
        joinColumn: { name: 'order_id' },
        nullable: false,
      },
    },
  }),
];
