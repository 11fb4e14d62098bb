import { isRestocked, takeStock, type Basket, type LineData, type Product } from '../setup/shop.js';
import { compete, type ReadOrder } from './contender.js';
import { columns, CUSTOMER, insertOrders, pgClients, type Send } from './pg-shop.js';

const PRODUCTS = 'select id, name, price, stock, version from products';
// It fails on the server unless every row is at its version, since COMMIT is already on its way.
const UPDATE_STOCK = `
  with changed as (
    update products p set stock = u.stock, version = p.version + 1
      from unnest($1::int[], $2::int[], $3::int[]) u (id, stock, version)
     where p.id = u.id and p.version = u.version returning 1)
  select 1 / (count(*) = cardinality($1))::int from changed`;

function updateStock(send: Send, products: readonly Product[]): Promise<unknown> {
  return send(
    UPDATE_STOCK,
    columns(products.map(({ id, stock, version }) => [id, stock, version])),
  );
}

async function place(send: Send, basket: Basket, locked: boolean): Promise<void> {
  const [, { rows: customers }, { rows: products }] = await Promise.all([
    locked && send('begin'),
    send(CUSTOMER, [basket.customerId]),
    send<Product>(
      `${PRODUCTS} where id = any($1)${locked ? ' order by id for no key update' : ''}`,
      [basket.productIds],
    ),
  ]);
  if (customers.length === 0) throw new Error(`There is no customer ${basket.customerId}.`);
  products.forEach(takeStock);
  await Promise.all([
    !locked && send('begin'),
    updateStock(send, products),
    ...insertOrders(send, [basket], products),
    send('commit'),
  ]);
}

async function restock(send: Send): Promise<void> {
  const changed = (await send<Product>(PRODUCTS)).rows.filter(isRestocked);
  for (const product of changed) product.stock += 1;
  await updateStock(send, changed);
}

async function read(send: Send): Promise<ReadOrder[]> {
  const [, orders, lines] = await Promise.all([
    send('begin isolation level repeatable read read only'),
    send<ReadOrder & { lines: LineData[] }>(
      'select id, customer_id as "customerId", placed_at as "placedAt", status, version from orders',
    ),
    send<LineData & { orderId: number }>(
      'select id, order_id as "orderId", product_id as "productId", quantity, unit_price as "unitPrice" from order_lines',
    ),
    send('commit'),
  ]);
  const linesById = new Map<number, LineData[]>();
  for (const order of orders.rows) linesById.set(order.id, (order.lines = []));
  for (const line of lines.rows) linesById.get(line.orderId)?.push(line);
  return orders.rows;
}

compete(async (url) => {
  const withClient = pgClients(url);
  return {
    command: (basket) => withClient((send) => place(send, basket, false)),
    hot: (basket) => withClient((send) => place(send, basket, true)),
    insert: (baskets) =>
      withClient((send) =>
        Promise.all([send('begin'), ...insertOrders(send, baskets), send('commit')]),
      ),
    update: () => withClient(restock),
    read: () => withClient(read),
  };
});
