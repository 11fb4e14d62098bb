import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { SalesReports, type SalesReport } from '../views/sales-reports.js';
import { GetSalesReport } from './get-sales-report.query.js';

@QueryHandler(GetSalesReport)
@Pipeline({ authorize: ['viewer'], snapshot: true })
export class GetSalesReportHandler implements IQueryHandler<GetSalesReport> {
  constructor(@Inject(SalesReports) private readonly views: SalesReports) {}

  execute({ topCustomers }: GetSalesReport): Promise<SalesReport> {
    return this.views.summary(topCustomers);
  }
}
