import { LINES_PER_ORDER, PLACED_AT } from '../setup/shop.js';
import { compete } from './contender.js';
import { pgClients } from './pg-shop.js';

// The whole command in one statement: no lock is held across the network, and no rule is in TypeScript.
const PLACE = `
  with locked as (select id from products where id = any($3::int[]) order by id for no key update),
  taken as (update products p set stock = stock - 1, version = version + 1 from locked where p.id = locked.id returning p.id, price),
  placed as (insert into orders (id, customer_id, placed_at, status) values ($1, $2, $4, 'placed'))
  insert into order_lines (id, order_id, product_id, quantity, unit_price)
  select $1 * ${LINES_PER_ORDER} + array_position($3, id) - 1, $1, id, 1, price from taken`;

compete(async (url) => {
  const withClient = pgClients(url);
  return {
    hot: ({ id, customerId, productIds }) =>
      withClient((send) => send(PLACE, [id, customerId, productIds, PLACED_AT])),
  };
});
