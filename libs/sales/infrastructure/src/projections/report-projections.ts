import type { Specification } from 'ambit-uow/domain';
import { from, sql, type Columns, type Expression } from 'ambit-uow/typeorm';
import type {
  CustomerHistory,
  RevenueRow,
  RevenueSearch,
  SalesReport,
  SalesReports,
} from '@desk/sales/application';
import { Customer, Order, OrderLine, ordersLike, sold } from '@desk/sales/domain';
import { amount, lineTotal } from './amounts.js';
import { mergeCountries } from './merge-countries.js';

type Sale = Columns<Order & { readonly line: OrderLine }>;
type Group = { key: Expression<string | null>; label: Expression<string> };

const sales = from(Order).where(sold).join('line', OrderLine, { orderId: 'id' });

const GROUPS: Record<RevenueSearch['by'], (sale: Sale) => Group> = {
  month: ({ placedAt }) => {
    const month = sql.text`to_char(${placedAt} at time zone 'UTC', 'YYYY-MM')`;
    return { key: month, label: sql.text`min(${month})` };
  },
  // A product may have been sold under several descriptions.
  product: ({ line }) => ({
    key: line.productId,
    label: sql.text`coalesce(mode() within group (order by ${line.description}), ${line.productId})`,
  }),
  country: ({ shipTo }) => ({
    key: shipTo.country,
    label: sql.text`coalesce(${shipTo.country}, 'Unknown')`,
  }),
};

export class ReportProjections implements SalesReports {
  async summary(limit: number): Promise<SalesReport> {
    const topCustomers = await sales
      .join('customer', Customer, { id: 'customerId' })
      .select(({ customer, line }) => ({
        id: customer.id,
        name: customer.name,
        revenue: revenueOf(line),
      }))
      .groupBy('id', 'name')
      .orderBy({ revenue: 'desc', id: 'asc' })
      .all({ limit });
    return { ...(await totalsOf(sold)), topCustomers };
  }

  async revenue({ by, limit, ...period }: RevenueSearch): Promise<readonly RevenueRow[]> {
    if (by !== 'country') return revenueBy(by, ordersLike(period), limit);
    return mergeCountries(await revenueBy(by, ordersLike(period))).slice(0, limit);
  }

  async ofCustomer(customerId: string): Promise<CustomerHistory> {
    const theirs = ordersLike({ customerId });
    const { orders, revenue } = await totalsOf(theirs);
    const months = await revenueBy('month', theirs);
    return { orders, revenue, months, products: await revenueBy('product', theirs, 10) };
  }
}

async function totalsOf(orders: Specification<Order>): Promise<Omit<SalesReport, 'topCustomers'>> {
  const totals = await sales
    .where(orders)
    .select(({ id, line }) => ({
      orders: id.countDistinct(),
      lines: id.count(),
      revenue: revenueOf(line),
    }))
    .groupBy()
    .first();
  if (!totals) throw new Error('The totals of the sales gave no row.');
  return totals;
}

function revenueBy(
  by: RevenueSearch['by'],
  orders: Specification<Order>,
  limit?: number,
): Promise<readonly RevenueRow[]> {
  const rows = sales
    .where(orders)
    .select((sale) => ({
      ...GROUPS[by](sale),
      orders: sale.id.countDistinct(),
      revenue: revenueOf(sale.line),
    }))
    .groupBy('key');
  return by === 'month'
    ? rows.orderBy({ key: 'asc' }).all()
    : rows.orderBy({ revenue: 'desc', key: 'asc' }).all({ limit });
}

function revenueOf(line: Columns<OrderLine>): Expression<string> {
  return lineTotal(line).sum().map(amount);
}
