import { EntitySchema, type EntitySchemaRelationOptions } from 'typeorm';
import { Customer, Order, OrderLine, Product } from './shop.js';

const id = { type: 'int', primary: true } as const;
const version = { type: 'int', version: true } as const;

const toOne = (target: string, name: string): EntitySchemaRelationOptions => ({
  type: 'many-to-one',
  target,
  joinColumn: { name },
  nullable: false,
});

/**
 * What Ambit and TypeORM share.
 * @param related Whether an order has its customer and a line its product, and not only their keys.
 */
export const entitiesOf = (related: boolean): EntitySchema[] => [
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
      ...(related && { customer: toOne('Customer', 'customer_id') }),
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
      order: { ...toOne('Order', 'order_id'), inverseSide: 'lines' },
      ...(related && { product: toOne('Product', 'product_id') }),
    },
  }),
];
