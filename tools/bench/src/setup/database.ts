import { withClient } from '@tools/postgres/server';
import { CUSTOMERS, LINES_PER_ORDER, PLACED_AT } from './shop.js';

export interface Contents {
  readonly products: number;
  readonly orders: number;
}

const SCHEMA = `
  drop table if exists order_lines, orders, products, customers;
  create table customers (id int primary key, name text not null, version int not null default 1);
  create table products (
    id int primary key, name text not null, price numeric not null,
    stock int not null check (stock >= 0), version int not null default 1);
  create table orders (
    id int primary key, customer_id int not null references customers, placed_at timestamptz not null,
    status text not null, version int not null default 1);
  create table order_lines (
    id int primary key, order_id int not null references orders, product_id int not null references products,
    quantity int not null, unit_price numeric not null);
  create index on order_lines (order_id)`;

export async function createSchema(url: string): Promise<void> {
  await withClient(url, (client) => client.query(SCHEMA));
}

/** Puts the tables in the state that a round starts from. */
export async function reset(url: string, { products, orders }: Contents): Promise<void> {
  await withClient(url, async (client) => {
    await client.query(`
      truncate order_lines, orders, products, customers;
      insert into customers select n, 'Customer ' || n from generate_series(1, ${CUSTOMERS}) n;
      insert into products select n, 'Product ' || n, round(1 + n % 997 / 10.0, 2), 1000000 from generate_series(1, ${products}) n;
      insert into orders select n, 1 + n % ${CUSTOMERS}, '${PLACED_AT.toISOString()}', 'placed' from generate_series(1, ${orders}) n;
      insert into order_lines
        select n * ${LINES_PER_ORDER} + k, n, 1 + (n + k) % ${products}, 1 + k, 9.99
          from generate_series(1, ${orders}) n, generate_series(0, ${LINES_PER_ORDER - 1}) k`);
    // Statistics that call a table empty would have its foreign keys checked by scanning it.
    await client.query(
      `vacuum analyze customers, products${orders > 0 ? ', orders, order_lines' : ''}`,
    );
  });
}

/** A digest of every row, to show that the contenders did the same work. */
export async function digest(url: string): Promise<string> {
  const parts = ['customers', 'products', 'orders', 'order_lines'].map(
    (table) =>
      `(select count(*) || ':' || coalesce(sum(hashtextextended(t::text, 0)), 0) from ${table} t)`,
  );
  const { rows } = await withClient(url, (client) =>
    client.query(`select concat_ws(' ', ${parts.join(', ')}) as digest`),
  );
  return rows[0].digest;
}
