import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { OrderSearch, OrderSummary, OrderView, OrderViews } from '@desk/sales/application';
import { amount, LINE_TOTAL } from './amounts.js';

const SUMMARY = `
  o.id, o.customer_id as "customerId", c.name as "customerName", o.status,
  o.placed_at as "placedAt",
  (select coalesce(sum(${LINE_TOTAL}), 0) from sales.order_lines l where l.order_id = o.id) as total`;

const ORDERS = 'sales.orders o left join sales.customers c on c.id = o.customer_id';

@Injectable()
export class SqlOrderViews implements OrderViews {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async find(id: string): Promise<OrderView | undefined> {
    // Amounts go into the JSON as text, since JSON.parse would round a long number.
    const [order] = await this.ambit.current().sql<OrderView>(
      `select ${SUMMARY}, o.freight, o.origin,
              o.cancellation_reason as "cancellationReason", o.version,
              json_build_object(
                'name', o.ship_to_name, 'street', o.ship_to_street, 'city', o.ship_to_city,
                'region', o.ship_to_region, 'postalCode', o.ship_to_postal_code,
                'country', o.ship_to_country) as "shipTo",
              (select coalesce(json_agg(json_build_object(
                        'position', l.position, 'productId', l.product_id,
                        'description', l.description, 'unitPrice', l.unit_price::text,
                        'quantity', l.quantity, 'discount', l.discount::text,
                        'total', (${LINE_TOTAL})::text) order by l.position), '[]')
                 from sales.order_lines l where l.order_id = o.id) as lines
         from ${ORDERS}
        where o.id = $1`,
      [id],
    );
    if (!order) return undefined;
    return {
      ...order,
      total: amount(order.total),
      freight: amount(order.freight),
      lines: order.lines.map((line) => ({
        ...line,
        unitPrice: amount(line.unitPrice),
        total: amount(line.total),
      })),
    };
  }

  async list({ customerId, status, after, limit }: OrderSearch): Promise<OrderSummary[]> {
    const orders = await this.ambit.current().sql<OrderSummary>(
      `select ${SUMMARY}
         from ${ORDERS}
        where ($1::text is null or o.customer_id = $1)
          and ($2::text is null or o.status = $2)
          and ($3::timestamptz is null or (o.placed_at, o.id) < ($3, $4))
        order by o.placed_at desc, o.id desc
        limit $5`,
      [customerId ?? null, status ?? null, after?.placedAt ?? null, after?.id ?? null, limit],
    );
    return orders.map((order) => ({ ...order, total: amount(order.total) }));
  }
}
