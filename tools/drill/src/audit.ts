import type { Outcome } from './orders.js';
import type { Rig } from './rig.js';

const SHOWN = 3;

/** For each promise, a query for the rows that break it. */
const BREACHES = {
  'stock balances': `
    select id, opening_stock, stock, coalesce(sold, 0) as sold
    from inventory.products left join (
      select product_id as id, sum(quantity)::int as sold
      from sales.order_lines join sales.orders on orders.id = order_id
      where status = 'placed' group by product_id
    ) sales using (id)
    where stock + coalesce(sold, 0) <> opening_stock`,
  'each order has one shipment': `
    select orders.id, orders.status, array_agg(shipments.status) as shipments
    from sales.orders full join shipping.shipments on order_id = orders.id
    group by orders.id, orders.status
    having orders.id is null or array_agg(shipments.status) is distinct from
      array[case orders.status when 'placed' then 'pending' else 'cancelled' end]`,
  'the read model equals a recomputation': `
    select day::text, model.orders, truth.orders as true_orders, model.revenue, truth.revenue as true_revenue
    from sales.daily_sales model full join (
      select (placed_at at time zone 'UTC')::date as day, count(distinct id)::int as orders,
        sum(unit_price * quantity * (1 - discount)) as revenue
      from sales.orders join sales.order_lines on order_id = id
      where status = 'placed' group by 1
    ) truth using (day)
    where (model.orders, model.revenue) is distinct from (coalesce(truth.orders, 0), coalesce(truth.revenue, 0))`,
  'no message is dead': 'select handler, error from ambit.dead_letters',
};

/** For each promise, the first few things that break it. */
export type Findings = Record<string, readonly unknown[]>;

export async function audit(rig: Rig, outcomes: readonly Outcome[]): Promise<Findings> {
  const findings: Findings = {
    'each acknowledged order exists once, and no other': await strayOrders(rig, outcomes),
    'no process died by itself': [...rig.apis, ...rig.workers].flatMap(({ deaths }) => deaths),
  };
  for (const [promise, query] of Object.entries(BREACHES)) findings[promise] = await rig.sql(query);
  return Object.fromEntries(
    Object.entries(findings).map(([name, all]) => [name, all.slice(0, SHOWN)]),
  );
}

async function strayOrders({ sql }: Rig, outcomes: readonly Outcome[]): Promise<object[]> {
  const rows = await sql<{ name: string; orders: string }>(`
    select ship_to_name as name, string_agg(id || ' ' || status, ', ') as orders
    from sales.orders group by 1`);
  const stored = new Map(rows.map(({ name, orders }) => [name, orders]));
  const told = new Map(
    outcomes.map(({ name, ids, cancelled }) => [
      name,
      ids.map((id) => `${id} ${cancelled ? 'cancelled' : 'placed'}`),
    ]),
  );
  return [...new Set([...told.keys(), ...stored.keys()])]
    .map((name) => ({ name, told: told.get(name) ?? [], stored: stored.get(name) }))
    .filter((order) => order.told.length > 1 || order.told[0] !== order.stored);
}
