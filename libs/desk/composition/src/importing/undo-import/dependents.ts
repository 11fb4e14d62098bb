import type { Ambit } from 'ambit-uow';
import { ImportError } from '../import-error.js';
import type { RecordKind } from '../ledger/import-views.js';

const MAX_NAMED = 10;

// The planner cannot tell how long the arrays are. `is true` keeps it to a hash of them, and from a
// join that would scan a whole table for each id.
const among = (column: string, select: string): string => `(${column} in (${select})) is true`;
const added = (kind: RecordKind): string =>
  `select unnest(ids) from desk.imported_records where import_id = $1 and kind = '${kind}'`;

const DEPENDENTS = `
  with uses as (
    select id, 'customer ' || customer_id as used from sales.orders
     where ${among('customer_id', added('customers'))} and id not in (${added('orders')})
    union all
    select order_id, 'product ' || product_id from sales.order_lines
     where ${among('product_id', added('products'))} and order_id not in (${added('orders')})
  ), later as materialized (
    select id, min(used) as used from uses group by id
  ), imported as materialized (
    select import_id, order_id
      from desk.imported_records r join desk.imports i on i.id = r.import_id, unnest(ids) order_id
     where kind = 'orders' and undone_at is null and ${among('order_id', 'select id from later')}
  ), found (rank, cause) as (
    select 1, format('Import %s has orders with its customers or products: undo that one first.', import_id)
      from imported group by import_id
    union all
    select 2, format('Order %s has its %s.', id, used) from later
     where id not in (select order_id from imported)
    union all
    select 3, format('Its order %s has been %s since.', id, status) from sales.orders
     where version > 1 and ${among('id', added('orders'))}
    union all
    select 4, format('The shipment of its order %s has changed since.', order_id)
      from shipping.shipments s
     where version > 1 and ${among('order_id', added('orders'))}
       and not exists (select from sales.orders where id = s.order_id and version > 1)
    union all
    select 5, format('Its customer %s has changed since.', id) from sales.customers
     where version > 1 and ${among('id', added('customers'))}
    union all
    select 6, format('Its product %s has changed since, or its stock has.', id) from inventory.products
     where version > 1 and ${among('id', added('products'))}
  )
  select cause, count(*) over ()::int as total from found order by rank, cause limit ${MAX_NAMED}`;

/** Throws if removing what an import added would lose later work, or leave it pointing at nothing. */
export async function refuseIfInUse(ambit: Ambit, importId: string): Promise<void> {
  const rows = await ambit.current().sql<{ cause: string; total: number }>(DEPENDENTS, [importId]);
  if (!rows[0]) return;
  const dependents = rows.map(({ cause }) => cause);
  const more = rows[0].total - rows.length;
  const lead = `Import ${importId} cannot be undone, since later work depends on it.`;
  throw new ImportError(
    'IMPORT_IN_USE',
    [lead, ...dependents, ...(more > 0 ? [`There are ${more} more.`] : [])].join('\n'),
    { dependents, dependentCount: rows[0].total },
  );
}
