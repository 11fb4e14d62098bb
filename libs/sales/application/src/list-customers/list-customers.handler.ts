import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { CustomerViews, type CustomerView } from '../views/customer-views.js';
import { ListCustomers } from './list-customers.query.js';

@QueryHandler(ListCustomers)
export class ListCustomersHandler implements IQueryHandler<ListCustomers> {
  constructor(@Inject(CustomerViews) private readonly views: CustomerViews) {}

  execute({ search }: ListCustomers): Promise<CustomerView[]> {
    return this.views.list(search);
  }
}
