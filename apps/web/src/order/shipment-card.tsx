import { useQuery } from '@tanstack/react-query';
import type { ReactNode } from 'react';
import { hasCode } from '../api/problem.js';
import { DATA_KEY } from '../api/query-client.js';
import { get } from '../api/request.js';
import type { Order, Shipment, Status } from '../api/shapes.js';
import { apiUrl, path } from '../api/urls.js';
import { formatDay } from '../format/dates.js';
import { formatAmount } from '../format/numbers.js';
import { StatusBadge } from '../ui/badge.js';
import { Facts } from '../ui/facts.js';
import { Card } from '../ui/page.js';
import { Loaded } from '../ui/states.js';

const POLL_MS = 1_500;
const MAX_POLLS = 40;

const EXPECTED: Record<Status, Shipment['status']> = {
  placed: 'pending',
  confirmed: 'pending',
  shipped: 'shipped',
  cancelled: 'cancelled',
  expired: 'cancelled',
};

export function ShipmentCard({ order }: { order: Order }): ReactNode {
  const query = useQuery({
    queryKey: [DATA_KEY, 'shipment', order.id, order.status],
    queryFn: ({ signal }) => findShipment(order.id, signal),
    // A worker makes and cancels shipments, a moment after the order's own commit.
    refetchInterval: ({ state }) =>
      state.data?.status !== EXPECTED[order.status] &&
      state.dataUpdateCount + state.errorUpdateCount < MAX_POLLS &&
      POLL_MS,
  });
  const label = apiUrl(path`/orders/${order.id}/label`);
  return (
    <Card title="Shipment" aside={query.data && <StatusBadge status={query.data.status} />}>
      <Loaded query={query}>
        {(shipment) =>
          shipment ? (
            <Facts
              look="facts"
              values={{
                Shipped: shipment.shippedAt
                  ? formatDay(shipment.shippedAt)
                  : shipment.status === 'pending'
                    ? 'Not yet'
                    : 'No',
                Carrier: shipment.carrier,
                'Tracking number': shipment.trackingNumber,
                'Freight, on top of the total':
                  formatAmount(order.freight) !== '0.00' && formatAmount(order.freight),
                Label: shipment.hasLabel && (
                  <a href={label} target="_blank" rel="noreferrer">
                    Open the label
                  </a>
                ),
              }}
            />
          ) : (
            <p className="muted">
              {order.actions.length > 0
                ? 'Waiting for the worker to prepare it.'
                : 'This order has none.'}
            </p>
          )
        }
      </Loaded>
    </Card>
  );
}

async function findShipment(orderId: string, signal: AbortSignal): Promise<Shipment | null> {
  try {
    return await get<Shipment>(apiUrl(path`/orders/${orderId}/shipment`), signal);
  } catch (error) {
    if (hasCode(error, 'NOT_FOUND')) return null;
    throw error;
  }
}
