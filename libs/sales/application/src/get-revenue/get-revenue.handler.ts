import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { SalesReports, type RevenueRow } from '../views/sales-reports.js';
import { GetRevenue } from './get-revenue.query.js';

@QueryHandler(GetRevenue)
@Pipeline({ authorize: ['viewer'] })
export class GetRevenueHandler implements IQueryHandler<GetRevenue> {
  constructor(@Inject(SalesReports) private readonly views: SalesReports) {}

  execute({ search }: GetRevenue): Promise<readonly RevenueRow[]> {
    return this.views.revenue(search);
  }
}
