import Big from 'big.js';
import type { ReactNode } from 'react';
import type { RevenueRow } from '../api/shapes.js';
import { path, withQuery } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { formatCount } from '../format/numbers.js';
import { NewOrderLink } from '../orders/new-order-link.js';
import { Ranking } from '../reports/ranking.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { LowStockCard } from './low-stock-card.js';
import { RevenueCard } from './revenue-card.js';
import { Tour } from './tour.js';

const TOP = 5;

interface Sales {
  readonly orders: number;
  readonly lines: number;
  readonly revenue: string;
  readonly topCustomers: readonly { id: string; name: string; revenue: string }[];
}

export function DashboardPage(): ReactNode {
  const sales = useData<Sales>('/reports/sales');
  const products = useData<{ items: RevenueRow[] }>('/reports/revenue', {
    by: 'product',
    limit: TOP,
  });
  return (
    <Page
      title="Dashboard"
      lead="All sales so far, without tax, freight, or cancelled and expired orders."
      actions={<NewOrderLink />}
    >
      <Tour />
      <Facts look="stats" values={figuresOf(sales.data)} />
      <RevenueCard />
      <div className="columns">
        <Card title="Top customers">
          <Loaded query={sales}>
            {({ topCustomers }) => (
              <Ranking
                rows={topCustomers
                  .slice(0, TOP)
                  .map(({ id, name, revenue }) => ({ key: id, label: name, revenue }))}
                linkTo={(id) => path`/customers/${id}`}
              />
            )}
          </Loaded>
        </Card>
        <Card title="Top products">
          <Loaded query={products}>
            {({ items }) => (
              <Ranking rows={items} linkTo={(productId) => withQuery('/orders', { productId })} />
            )}
          </Loaded>
        </Card>
        <LowStockCard limit={TOP} />
      </div>
    </Page>
  );
}

function figuresOf(sales: Sales | undefined): Record<string, ReactNode> {
  return {
    Revenue: sales ? <Amount value={sales.revenue} /> : '–',
    Orders: sales ? formatCount(sales.orders) : '–',
    'Order lines': sales ? formatCount(sales.lines) : '–',
    'Average order': sales?.orders ? (
      <Amount value={Big(sales.revenue).div(sales.orders).toFixed(2)} />
    ) : (
      '–'
    ),
  };
}
