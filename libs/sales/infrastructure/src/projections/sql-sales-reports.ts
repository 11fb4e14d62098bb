import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { SalesReport, SalesReports } from '@desk/sales/application';
import { amount, LINE_TOTAL } from './amounts.js';

@Injectable()
export class SqlSalesReports implements SalesReports {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async summary(topCustomers: number): Promise<SalesReport> {
    // One statement, so that the totals and the ranking come from one snapshot.
    const [report] = await this.ambit.current().sql<SalesReport>(
      `with sold as (
         select o.customer_id, count(*) as lines, sum(${LINE_TOTAL}) as revenue
           from sales.orders o join sales.order_lines l on l.order_id = o.id
          where o.status <> 'cancelled'
          group by o.id
       ), ranked as (
         select c.id, c.name, sum(s.revenue) as revenue
           from sold s join sales.customers c on c.id = s.customer_id
          group by c.id
          order by revenue desc, c.id
          limit $1
       )
       select count(*)::integer as orders,
              coalesce(sum(lines), 0)::integer as lines,
              coalesce(sum(revenue), 0) as revenue,
              (select coalesce(json_agg(
                        json_build_object('id', id, 'name', name, 'revenue', revenue::text)
                        order by revenue desc, id), '[]')
                 from ranked) as "topCustomers"
         from sold`,
      [topCustomers],
    );
    if (!report) throw new Error('The sales report gave no row.');
    return {
      ...report,
      revenue: amount(report.revenue),
      topCustomers: report.topCustomers.map((top) => ({ ...top, revenue: amount(top.revenue) })),
    };
  }
}
