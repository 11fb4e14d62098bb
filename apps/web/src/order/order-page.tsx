import type { ReactNode } from 'react';
import { Link, useParams } from 'react-router';
import type { Order } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { useData } from '../api/use-data.js';
import { formatDay, formatTime } from '../format/dates.js';
import { HistoryCard } from '../history/history-card.js';
import { LinesTable } from '../lines/lines-table.js';
import { Totals } from '../lines/totals.js';
import { StatusBadge } from '../ui/badge.js';
import { addressText, Facts } from '../ui/facts.js';
import { Note } from '../ui/note.js';
import { Card, Page } from '../ui/page.js';
import { Loaded } from '../ui/states.js';
import { describeEdits } from './describe-edits.js';
import { OrderActions } from './order-actions.js';
import { Readdress } from './readdress.js';
import { ShipmentCard } from './shipment-card.js';

export function OrderPage(): ReactNode {
  const { id = '' } = useParams();
  const query = useData<Order>(path`/orders/${id}`);
  const order = query.data;
  return (
    <Page
      title={`Order ${id}`}
      back={{ to: '/orders', label: 'Orders' }}
      badge={order && <StatusBadge status={order.status} />}
      lead={order && leadOf(order)}
      actions={order && <OrderActions order={order} />}
    >
      <Loaded query={query}>{(loaded) => <OrderDetails order={loaded} />}</Loaded>
    </Page>
  );
}

function leadOf({ customerName, placedAt, origin }: Order): string {
  return [customerName, formatDay(placedAt), origin === 'import' && 'imported']
    .filter(Boolean)
    .join(' · ');
}

function OrderDetails({ order }: { order: Order }): ReactNode {
  const { customerId, shipTo } = order;
  return (
    <>
      {order.expiresAt && (
        <Note tone="info">
          <p>
            Its stock is held until {formatTime(order.expiresAt)}. Unless it is confirmed or shipped
            by then, it expires.
          </p>
        </Note>
      )}
      {order.cancellationReason && (
        <Note tone="info" title="Reason for cancelling">
          <p>{order.cancellationReason}</p>
        </Note>
      )}
      <Readdress order={order} />
      <div className="with-aside">
        <div className="stack">
          <Card title="Lines">
            <LinesTable lines={order.lines} />
            <Totals {...order} />
          </Card>
          <HistoryCard
            route={path`/orders/${order.id}/history`}
            describe={(edits) => describeEdits(edits, order.lines)}
          />
        </div>
        <div className="stack">
          <Card title="Customer">
            <Facts
              look="facts"
              values={{
                Name: customerId ? (
                  <Link to={path`/customers/${customerId}`}>
                    {order.customerName ?? customerId}
                  </Link>
                ) : (
                  'Not known'
                ),
                'Ships to': [shipTo.name, addressText(shipTo)].filter(Boolean).join('\n'),
              }}
            />
          </Card>
          <ShipmentCard order={order} />
        </div>
      </div>
    </>
  );
}
