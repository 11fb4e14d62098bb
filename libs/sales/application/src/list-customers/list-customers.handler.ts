import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { CustomerViews, type CustomerPage } from '../views/customer-views.js';
import { ListCustomers } from './list-customers.query.js';

@QueryHandler(ListCustomers)
@Pipeline({ authorize: ['viewer'] })
export class ListCustomersHandler implements IQueryHandler<ListCustomers> {
  constructor(@Inject(CustomerViews) private readonly views: CustomerViews) {}

  execute({ search }: ListCustomers): Promise<CustomerPage> {
    return this.views.list(search);
  }
}
