import { Controller, Get, Inject } from '@nestjs/common';
import { QueryBus } from '@nestjs/cqrs';
import { GetSalesReport, type SalesReport } from '@desk/sales/application';

@Controller('v1/reports')
export class ReportsController {
  constructor(@Inject(QueryBus) private readonly queries: QueryBus) {}

  @Get('sales')
  sales(): Promise<SalesReport> {
    return this.queries.execute(new GetSalesReport());
  }
}
