import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import type { OrderSummary } from '../api/shapes.js';
import { apiUrl } from '../api/urls.js';
import { usePages } from '../api/use-data.js';
import { Page } from '../ui/page.js';
import { NoMatch } from '../ui/search.js';
import { Empty, Paged } from '../ui/states.js';
import { useFilters } from '../ui/use-filters.js';
import { useSettled } from '../ui/use-settled.js';
import { NewOrderLink } from './new-order-link.js';
import { ORDER_FILTERS, OrderFilters } from './order-filters.js';
import { OrdersTable } from './orders-table.js';

export function OrdersPage(): ReactNode {
  const filters = useFilters(ORDER_FILTERS);
  const { q, from, to } = filters.values;
  // A date field reports the years 0001, 0019 and 0199 on the way to 1997.
  const search = { ...filters.values, q: q.trim(), from: wholeDay(from), to: wholeDay(to) };
  const orders = usePages<OrderSummary>('/orders', { ...search, q: useSettled(search.q) });
  const empty = filters.active ? (
    <NoMatch what="orders" filters={filters} />
  ) : (
    <Empty title="No orders yet">They appear here once they are placed or imported.</Empty>
  );
  return (
    <Page
      title="Orders"
      actions={
        <>
          <a className="button" href={apiUrl('/exports/orders.csv', search)}>
            <Download /> Export CSV
          </a>
          <NewOrderLink />
        </>
      }
    >
      <OrderFilters filters={filters} />
      <div className="card flush">
        <Paged query={orders} empty={empty}>
          {(items) => <OrdersTable orders={items} />}
        </Paged>
      </div>
    </Page>
  );
}

function wholeDay(day: string): string {
  return day.startsWith('0') ? '' : day;
}
