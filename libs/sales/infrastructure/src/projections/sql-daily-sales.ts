import { Injectable } from '@nestjs/common';
import type { Ambit } from 'ambit-uow';
import { InjectAmbit } from 'ambit-uow/nestjs';
import type { DailySales, SalesDay } from '@desk/sales/application';
import { SOLD, type OrderEvent, type Period } from '@desk/sales/domain';
import { amount } from './amounts.js';

// One statement, so that the versions and the sums come from one snapshot. It writes what differs.
const REBUILD = `
  with counted as (
    insert into sales.counted_orders (order_id, version)
    select id, version from sales.orders where origin = 'desk' or version > 1
    except select order_id, version from sales.counted_orders
        on conflict (order_id) do update set version = excluded.version
  ), sold as (
    select (o.placed_at at time zone 'UTC')::date as day,
           sum(l.unit_price * l.quantity * (1 - l.discount)) as total
      from sales.orders o join sales.order_lines l on l.order_id = o.id
     where o.status = any($1)
     group by o.id
  ), emptied as (
    delete from sales.daily_sales where day not in (select distinct day from sold)
  )
  insert into sales.daily_sales (day, orders, revenue)
  select day, count(*), sum(total) from sold group by day
  except select day, orders, revenue from sales.daily_sales
      on conflict (day) do update set orders = excluded.orders, revenue = excluded.revenue`;

/**
 * A rebuild counts changes whose events are still in the queue. So it notes the version at which it
 * saw each order that may have events, and `add` skips the events that led up to that version.
 */
@Injectable()
export class SqlDailySales implements DailySales {
  constructor(@InjectAmbit() private readonly ambit: Ambit) {}

  async add({ orderId, fromVersion, revenue }: OrderEvent['sale'], orders: number): Promise<void> {
    await this.ambit.current().sql(
      `insert into sales.daily_sales as day (day, orders, revenue)
       select (placed_at at time zone 'UTC')::date, $3, $4
         from sales.orders
        where id = $1
          and not exists (select from sales.counted_orders where order_id = $1 and version > $2)
           on conflict (day) do update
          set orders = day.orders + excluded.orders, revenue = day.revenue + excluded.revenue`,
      [orderId, fromVersion, orders, revenue],
    );
  }

  async rebuild(): Promise<void> {
    const uow = this.ambit.current();
    await uow.sql('lock table sales.daily_sales in exclusive mode');
    await uow.sql(REBUILD, [SOLD]);
  }

  async list({ from, to }: Period): Promise<SalesDay[]> {
    const days = await this.ambit.current().sql<SalesDay>(
      `select to_char(day, 'YYYY-MM-DD') as day, orders, revenue
         from sales.daily_sales
        where day between $1 and $2 and orders > 0
        order by daily_sales.day desc
        limit 366`,
      [from ?? '-infinity', to ?? 'infinity'],
    );
    return days.map((day) => ({ ...day, revenue: amount(day.revenue) })).reverse();
  }
}
