import { relations } from 'drizzle-orm';
import { integer, numeric, pgTable, text, timestamp } from 'drizzle-orm/pg-core';

export const customers = pgTable('customers', {
  id: integer().primaryKey(),
  name: text().notNull(),
  version: integer().notNull().default(1),
});

export const products = pgTable('products', {
  id: integer().primaryKey(),
  name: text().notNull(),
  price: numeric().notNull(),
  stock: integer().notNull(),
  version: integer().notNull().default(1),
});

export const orders = pgTable('orders', {
  id: integer().primaryKey(),
  customerId: integer('customer_id').notNull(),
  placedAt: timestamp('placed_at', { withTimezone: true }).notNull(),
  status: text().notNull(),
  version: integer().notNull().default(1),
});

export const orderLines = pgTable('order_lines', {
  id: integer().primaryKey(),
  orderId: integer('order_id').notNull(),
  productId: integer('product_id').notNull(),
  quantity: integer().notNull(),
  unitPrice: numeric('unit_price').notNull(),
});

export const ofOrders = relations(orders, ({ one, many }) => ({
  customer: one(customers, { fields: [orders.customerId], references: [customers.id] }),
  lines: many(orderLines),
}));

export const ofLines = relations(orderLines, ({ one }) => ({
  order: one(orders, { fields: [orderLines.orderId], references: [orders.id] }),
  product: one(products, { fields: [orderLines.productId], references: [products.id] }),
}));
