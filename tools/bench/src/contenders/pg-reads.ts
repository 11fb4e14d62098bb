import type { Customer, Order, OrderLine, Product } from '../setup/shop.js';
import { PRODUCTS, type Send } from './pg-shop.js';

type Line = OrderLine & { orderId: number };

const BEGIN = 'begin isolation level repeatable read read only';
const ORDERS =
  'select id, customer_id as "customerId", placed_at as "placedAt", status, version from orders';
const LINES =
  'select id, order_id as "orderId", product_id as "productId", quantity, unit_price as "unitPrice" from order_lines';

export async function read(send: Send): Promise<Order[]> {
  const [, orders, lines] = await Promise.all([
    send(BEGIN),
    send<Order>(ORDERS),
    send<Line>(LINES),
    send('commit'),
  ]);
  return withLines(orders.rows, lines.rows);
}

export async function include(send: Send, count: number): Promise<Order[]> {
  const [, orders, lines, customers, products] = await Promise.all([
    send(BEGIN),
    send<Order>(`${ORDERS} where id <= $1`, [count]),
    send<Line>(`${LINES} where order_id <= $1`, [count]),
    send<Customer>(
      'select id, name, version from customers where id = any(array(select customer_id from orders where id <= $1))',
      [count],
    ),
    send<Product>(
      `${PRODUCTS} where id = any(array(select product_id from order_lines where order_id <= $1))`,
      [count],
    ),
    send('commit'),
  ]);
  const [customerOf, productOf] = [byId(customers.rows), byId(products.rows)];
  for (const order of orders.rows) order.customer = customerOf.get(order.customerId) as Customer;
  for (const line of lines.rows) line.product = productOf.get(line.productId) as Product;
  return withLines(orders.rows, lines.rows);
}

function withLines(orders: Order[], lines: readonly Line[]): Order[] {
  const linesById = new Map<number, OrderLine[]>();
  for (const order of orders) linesById.set(order.id, (order.lines = []));
  for (const line of lines) linesById.get(line.orderId)?.push(line);
  return orders;
}

function byId<Row extends { id: number }>(rows: readonly Row[]): Map<number, Row> {
  const found = new Map<number, Row>();
  for (const row of rows) found.set(row.id, row);
  return found;
}
