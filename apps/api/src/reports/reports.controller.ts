import { Controller, Get, Inject, Post, Query } from '@nestjs/common';
import { CommandBus, QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import {
  GetDailySales,
  GetRevenue,
  GetSalesReport,
  RebuildDailySales,
  type RevenueRow,
  type SalesDay,
  type SalesReport,
} from '@desk/sales/application';
import { Route } from '../reference/route.js';
import { amount, listOf, revenueRow } from '../reference/shapes.js';
import { limit, period } from '../requests/fields.js';

const days = z.strictObject(period);
const revenueSearch = days.extend({ by: z.enum(['month', 'product', 'country']), limit });

const salesReport = z.object({
  orders: z.int(),
  lines: z.int(),
  revenue: amount,
  topCustomers: z.array(z.object({ id: z.string(), name: z.string(), revenue: amount })),
});
const salesDay = z.object({ day: z.string(), orders: z.int(), revenue: amount });

@Controller('reports')
export class ReportsController {
  constructor(
    @Inject(CommandBus) private readonly commands: CommandBus,
    @Inject(QueryBus) private readonly queries: QueryBus,
  ) {}

  @Get('sales')
  @Route('All sales, and the top customers', { role: 'viewer', gives: salesReport })
  sales(): Promise<SalesReport> {
    return this.queries.execute(new GetSalesReport());
  }

  @Get('revenue')
  @Route('Revenue by month, product or country', { role: 'viewer', gives: listOf(revenueRow) })
  async revenue(
    @Query({ schema: revenueSearch }) search: z.infer<typeof revenueSearch>,
  ): Promise<{ items: readonly RevenueRow[] }> {
    return { items: await this.queries.execute(new GetRevenue(search)) };
  }

  @Get('daily-sales')
  @Route('The sales of each day, as the worker has counted them', {
    role: 'viewer',
    gives: listOf(salesDay),
  })
  async dailySales(
    @Query({ schema: days }) period: z.infer<typeof days>,
  ): Promise<{ items: SalesDay[] }> {
    return { items: await this.queries.execute(new GetDailySales(period)) };
  }

  @Post('daily-sales/rebuild')
  @Route('Count the daily sales again from the orders', { role: 'admin' })
  rebuild(): Promise<void> {
    return this.commands.execute(new RebuildDailySales());
  }
}
