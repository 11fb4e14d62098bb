import { from, sql, type Projection } from 'ambit-uow/typeorm';
import type {
  OrderPage,
  OrderSearch,
  OrderSummary,
  OrderView,
  OrderViews,
} from '@desk/sales/application';
import {
  actionsOf,
  Customer,
  Money,
  Order,
  ordersLike,
  spellingsOf,
  TaxRate,
  taxWarning,
  type OrderFilter,
} from '@desk/sales/domain';
import { amount, lineTotal } from './amounts.js';
import { folded, mentions } from './folded.js';

const orders = from(Order).leftJoin('customer', Customer, { id: 'customerId' });

const summaries = orders.select((order) => ({
  id: order.id,
  customerId: order.customerId,
  customerName: order.customer.name,
  country: order.shipTo.country,
  status: order.status,
  placedAt: order.placedAt,
  total: order.lines.sum(lineTotal).map(amount),
}));

const details = orders.select((order) => ({
  id: order.id,
  customerId: order.customerId,
  customerName: order.customer.name,
  status: order.status,
  placedAt: order.placedAt,
  total: order.lines.sum(lineTotal).map(amount),
  taxRate: order.taxRate.map(String),
  freight: order.freight.map(String),
  origin: order.origin,
  expiresAt: order.expiresAt,
  cancellationReason: order.cancellationReason,
  shipToName: order.shipToName,
  shipTo: order.shipTo,
  lines: order.lines.select(
    (line) => ({
      position: line.position,
      productId: line.productId,
      description: line.description,
      unitPrice: line.unitPrice.map(String),
      quantity: line.quantity,
      discount: line.discount.map(String),
      total: lineTotal(line).map(amount),
    }),
    { orderBy: { position: 'asc' } },
  ),
  version: order.version,
}));

type Details = NonNullable<Awaited<ReturnType<typeof details.first>>>;

export class OrderProjections implements OrderViews {
  async find(id: string): Promise<OrderView | undefined> {
    const order = await details.where((each) => each.id.eq(id)).first();
    return order && toView(order);
  }

  async list({ after, limit, ...filter }: OrderSearch): Promise<OrderPage<OrderSummary>> {
    const { items, next = null } = await narrowed(summaries, filter)
      .orderBy({ placedAt: 'desc' })
      .page({ size: limit, after });
    return { items, next };
  }

  async listWithLines({ after, limit, ...filter }: OrderSearch): Promise<OrderPage<OrderView>> {
    const { items, next = null } = await narrowed(details, filter)
      .orderBy({ placedAt: 'desc' })
      .page({ size: limit, after });
    return { items: items.map(toView), next };
  }
}

type Joined = Order & { readonly customer: Customer | null };

// A specification sees neither the customer's name nor text without its accents.
function narrowed<Row>(
  all: Projection<Joined, Row>,
  { q = '', country = '', ...filter }: OrderFilter,
): Projection<Joined, Row> {
  let found = all.where(ordersLike(filter));
  if (q.trim()) {
    found = found.whereSql(({ id, shipToName, customer }) =>
      mentions(q.trim(), id, shipToName, customer.name, customer.id),
    );
  }
  if (country.trim()) {
    found = found.whereSql(
      ({ shipTo }) =>
        sql.boolean`btrim(${folded(shipTo.country)}) = any(${spellingsOf(country)}::text[])`,
    );
  }
  return found;
}

function toView({ shipToName, shipTo, ...order }: Details): OrderView {
  const total = Money.of(order.total);
  const tax = TaxRate.of(order.taxRate).on(total);
  return {
    ...order,
    country: shipTo.country,
    shipTo: { name: shipToName, ...shipTo },
    tax: String(tax),
    totalWithTax: String(total.plus(tax)),
    taxWarning:
      order.origin === 'desk' && order.taxRate === '0' ? taxWarning(shipTo.country) : null,
    actions: actionsOf(order),
  };
}
