import { allOf, where, type Criteria, type Specification } from 'ambit-uow/domain';
import { SOLD, type OrderStatus } from './order-status.js';
import type { Order } from './order.js';

/** Days such as `2024-03-01`, in UTC. Both count. */
export interface Period {
  readonly from?: string;
  readonly to?: string;
}

export interface OrderFilter extends Period {
  /** Part of the order's id, or of the name that it ships to. Views look at its customer too. */
  readonly q?: string;
  readonly status?: OrderStatus;
  readonly customerId?: string;
  readonly productId?: string;
  readonly country?: string;
}

const ANY_CASE = { ignoreCase: true };

/** The orders that count as sales. */
export const sold = where<Order>((order) => order.status.in(SOLD));

/** The orders that meet every part of the filter that is given. */
export function ordersLike(filter: OrderFilter): Specification<Order> {
  const { q, status, customerId, productId, country, from, to } = filter;
  const parts: Criteria<Order>[] = [];
  if (q) parts.push((o) => o.id.contains(q, ANY_CASE).or(o.shipToName.contains(q, ANY_CASE)));
  if (status) parts.push((o) => o.status.eq(status));
  if (customerId) parts.push((o) => o.customerId.eq(customerId));
  if (productId) parts.push((o) => o.lines.some((line) => line.productId.eq(productId)));
  if (country) parts.push((o) => o.shipTo.country.eq(country, ANY_CASE));
  if (from) parts.push((o) => o.placedAt.gte(new Date(`${from}T00:00:00.000Z`)));
  if (to) parts.push((o) => o.placedAt.lte(new Date(`${to}T23:59:59.999Z`)));
  return allOf(...parts);
}
