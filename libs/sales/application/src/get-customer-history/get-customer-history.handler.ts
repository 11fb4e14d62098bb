import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { SalesReports, type CustomerHistory } from '../views/sales-reports.js';
import { GetCustomerHistory } from './get-customer-history.query.js';

@QueryHandler(GetCustomerHistory)
@Pipeline({ authorize: ['viewer'], snapshot: true })
export class GetCustomerHistoryHandler implements IQueryHandler<GetCustomerHistory> {
  constructor(@Inject(SalesReports) private readonly views: SalesReports) {}

  execute({ customerId }: GetCustomerHistory): Promise<CustomerHistory> {
    return this.views.ofCustomer(customerId);
  }
}
