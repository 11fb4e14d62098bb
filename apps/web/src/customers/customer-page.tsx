import { Download } from 'lucide-react';
import type { ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Customer, OrderSummary, RevenueRow } from '../api/shapes.js';
import { apiUrl, path, withQuery } from '../api/urls.js';
import { useData, usePages } from '../api/use-data.js';
import { formatCount } from '../format/numbers.js';
import { NewOrderLink } from '../orders/new-order-link.js';
import { OrdersTable } from '../orders/orders-table.js';
import { Ranking } from '../reports/ranking.js';
import { RevenueChart } from '../reports/revenue-chart.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded, Paged } from '../ui/states.js';
import { CustomerFacts } from './customer-facts.js';

interface History {
  readonly orders: number;
  readonly revenue: string;
  readonly months: readonly RevenueRow[];
  readonly products: readonly RevenueRow[];
}

export function CustomerPage(): ReactNode {
  const { id = '' } = useParams();
  const query = useData<Customer>(path`/customers/${id}`);
  const actions = (
    <>
      <a className="button" href={apiUrl('/exports/orders.csv', { customerId: id })}>
        <Download /> Export CSV
      </a>
      <NewOrderLink customerId={id} />
    </>
  );
  return (
    <Page
      title={query.data?.name ?? 'Customer'}
      lead={id}
      back={{ to: '/customers', label: 'Customers' }}
      actions={query.data && actions}
    >
      <Loaded query={query}>{(customer) => <CustomerDetails customer={customer} />}</Loaded>
    </Page>
  );
}

function CustomerDetails({ customer }: { customer: Customer }): ReactNode {
  const history = useData<History>(path`/customers/${customer.id}/history`);
  const orders = usePages<OrderSummary>('/orders', { customerId: customer.id, limit: 10 });
  return (
    <div className="with-aside">
      <div className="stack">
        <Loaded query={history}>
          {({ revenue, orders: count, months }) => (
            <>
              <Facts
                look="stats"
                values={{ Revenue: <Amount value={revenue} />, Orders: formatCount(count) }}
              />
              <Card title="Revenue by month">
                <RevenueChart period="month" rows={months} />
              </Card>
            </>
          )}
        </Loaded>
        <Card title="Orders">
          <Paged query={orders} empty={<Empty title="No orders yet" />}>
            {(items) => <OrdersTable orders={items} oneCustomer />}
          </Paged>
        </Card>
      </div>
      <div className="stack">
        <Card title="Details">
          <CustomerFacts customer={customer} />
        </Card>
        {history.data && (
          <Card title="Top products">
            <Ranking
              rows={history.data.products}
              linkTo={(productId) => withQuery('/orders', { productId })}
            />
          </Card>
        )}
      </div>
    </div>
  );
}
