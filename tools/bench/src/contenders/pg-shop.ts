import pg from 'pg';
import { linesOf, PLACED_AT, type Basket, type Product } from '../setup/shop.js';
import { POOL_SIZE } from './contender.js';

export type Send = <Row extends pg.QueryResultRow>(
  text: string,
  values?: unknown[],
) => Promise<pg.QueryResult<Row>>;

/** Lends a pipelined client, on which every statement is prepared and those of one tick leave in one write. */
export function pgClients(url: string): <T>(work: (send: Send) => Promise<T>) => Promise<T> {
  const pool = new pg.Pool({
    connectionString: url,
    max: POOL_SIZE,
    pipeline: true,
    idleTimeoutMillis: 0,
    // Otherwise a statement with array parameters is planned at every call.
    options: '-c plan_cache_mode=force_generic_plan',
  });
  const names = new Map<string, string>();
  return async (work) => {
    const client = await pool.connect();
    const { stream } = client.connection;
    try {
      return await work((text, values = []) => {
        if (!names.has(text)) names.set(text, `s${names.size}`);
        if (!stream.writableCorked) {
          stream.cork();
          process.nextTick(() => stream.uncork());
        }
        return client.query({ name: names.get(text), text, values });
      });
    } finally {
      client.release();
    }
  };
}

export const CUSTOMER = 'select id, name, version from customers where id = $1';
export const PRODUCTS = 'select id, name, price, stock, version from products';

const INSERT_ORDERS = `
  insert into orders (id, customer_id, placed_at, status)
  select * from unnest($1::int[], $2::int[], $3::timestamptz[], $4::text[])`;
const INSERT_LINES = `
  insert into order_lines (id, order_id, product_id, quantity, unit_price)
  select * from unnest($1::int[], $2::int[], $3::int[], $4::int[], $5::numeric[])`;

export function insertOrders(
  send: Send,
  baskets: readonly Basket[],
  products?: Product[],
): Promise<unknown>[] {
  const lines = baskets.flatMap((basket) =>
    linesOf(basket, products).map((line) => [
      line.id,
      basket.id,
      line.productId,
      line.quantity,
      line.unitPrice,
    ]),
  );
  const orders = baskets.map(({ id, customerId }) => [
    id,
    customerId,
    PLACED_AT.toISOString(),
    'placed',
  ]);
  return [send(INSERT_ORDERS, columns(orders)), send(INSERT_LINES, columns(lines))];
}

export function columns(rows: readonly unknown[][]): unknown[][] {
  return (rows[0] ?? []).map((_, column) => rows.map((row) => row[column]));
}
