import type { ReactNode } from 'react';
import { Link } from 'react-router';
import type { OrderSummary } from '../api/shapes.js';
import { path } from '../api/urls.js';
import { formatDay } from '../format/dates.js';
import { Amount } from '../ui/amount.js';
import { StatusBadge } from '../ui/badge.js';
import { Table, type Column } from '../ui/table.js';

interface Props {
  readonly orders: readonly OrderSummary[];
  /** Whether they are all one customer's, who then needs no column. */
  readonly oneCustomer?: boolean;
}

export function OrdersTable({ orders, oneCustomer = false }: Props): ReactNode {
  const columns: (Column<OrderSummary> | false)[] = [
    {
      title: 'Order',
      cell: (order) => (
        <>
          <Link className="row-link" to={path`/orders/${order.id}`}>
            {order.id}
          </Link>
          {!oneCustomer && <small className="narrow-only">{order.customerName}</small>}
          <small className="narrow-only">{formatDay(order.placedAt)}</small>
        </>
      ),
    },
    !oneCustomer && {
      title: 'Customer',
      wideOnly: true,
      cell: (order) => order.customerName ?? '–',
    },
    !oneCustomer && { title: 'Country', wideOnly: true, cell: (order) => order.country ?? '–' },
    { title: 'Placed', kind: 'short', wideOnly: true, cell: (order) => formatDay(order.placedAt) },
    { title: 'Status', kind: 'short', cell: (order) => <StatusBadge status={order.status} /> },
    { title: 'Total', kind: 'number', cell: (order) => <Amount value={order.total} /> },
  ];
  return <Table label="Orders" columns={columns} rows={orders} keyOf={(order) => order.id} />;
}
