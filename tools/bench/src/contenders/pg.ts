import { isRestocked, takeStock, type Basket, type Product } from '../setup/shop.js';
import { compete } from './contender.js';
import { include, read } from './pg-reads.js';
import { columns, CUSTOMER, insertOrders, pgClients, PRODUCTS, type Send } from './pg-shop.js';

// It fails on the server unless every row is at its version, since COMMIT is already on its way.
const UPDATE_STOCK = `
  with changed as (
    update products p set stock = u.stock, version = p.version + 1
      from unnest($1::int[], $2::int[], $3::int[]) u (id, stock, version)
     where p.id = u.id and p.version = u.version returning 1)
  select 1 / (count(*) = cardinality($1))::int from changed`;
const RESTOCK_ALL =
  'update products set stock = stock + $1, version = version + 1 where stock > $2';
const UPSERT = `
  insert into products as p (id, name, price, stock)
  select * from unnest($1::int[], $2::text[], $3::numeric[], $4::int[])
  on conflict (id) do update
    set name = excluded.name, price = excluded.price, stock = excluded.stock, version = p.version + 1`;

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

async function upsert(send: Send, products: readonly Product[]): Promise<void> {
  await send(
    UPSERT,
    columns(products.map(({ id, name, price, stock }) => [id, name, price, stock])),
  );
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
    include: (count) => withClient((send) => include(send, count)),
    updateWhere: () => withClient((send) => send(RESTOCK_ALL, [5, 0])),
    upsert: (products) => withClient((send) => upsert(send, products)),
  };
});
