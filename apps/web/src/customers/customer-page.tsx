import { Download, Pencil } from 'lucide-react';
import { useState, type ReactNode } from 'react';
import { useParams } from 'react-router';
import type { Customer, OrderSummary, RevenueRow, Tax } from '../api/shapes.js';
import { apiUrl, path, withQuery } from '../api/urls.js';
import { useData, usePages } from '../api/use-data.js';
import { formatCount } from '../format/numbers.js';
import { fieldStories } from '../history/field-stories.js';
import { HistoryCard } from '../history/history-card.js';
import { NewOrderLink } from '../orders/new-order-link.js';
import { OrdersTable } from '../orders/orders-table.js';
import { Ranking } from '../reports/ranking.js';
import { RevenueChart } from '../reports/revenue-chart.js';
import { useRole } from '../session/user.js';
import { Amount } from '../ui/amount.js';
import { Facts } from '../ui/facts.js';
import { Card, Page } from '../ui/page.js';
import { Empty, Loaded, Paged } from '../ui/states.js';
import { CustomerFacts } from './customer-facts.js';
import { CUSTOMER_FIELDS, EditCustomerDialog } from './edit-customer.js';

const describe = fieldStories(CUSTOMER_FIELDS, { CorrectCustomer: 'Corrected' });

interface History {
  readonly orders: number;
  readonly revenue: string;
  readonly months: readonly RevenueRow[];
  readonly products: readonly RevenueRow[];
}

export function CustomerPage(): ReactNode {
  const { id = '' } = useParams();
  const query = useData<Customer>(path`/customers/${id}`);
  const clerk = useRole('clerk');
  const [editing, setEditing] = useState(false);
  const actions = (
    <>
      {clerk && (
        <button type="button" className="button" onClick={() => setEditing(true)}>
          <Pencil /> Edit
        </button>
      )}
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
      {editing && query.data && (
        <EditCustomerDialog customer={query.data} onClose={() => setEditing(false)} />
      )}
    </Page>
  );
}

function CustomerDetails({ customer }: { customer: Customer }): ReactNode {
  const history = useData<History>(path`/customers/${customer.id}/history`);
  const orders = usePages<OrderSummary>('/orders', { customerId: customer.id, limit: 10 });
  const tax = useData<Tax>('/tax', { country: customer.address.country ?? '' });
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
        <HistoryCard route={path`/customers/${customer.id}/edits`} describe={describe} />
      </div>
      <div className="stack">
        <Card title="Details">
          <CustomerFacts customer={customer} />
          {tax.data?.taxWarning && <p className="tax-warning">{tax.data.taxWarning}</p>}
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
