import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { CustomerViews, type CustomerView } from '../views/customer-views.js';
import { GetCustomer } from './get-customer.query.js';

@QueryHandler(GetCustomer)
@Pipeline({ authorize: ['viewer'] })
export class GetCustomerHandler implements IQueryHandler<GetCustomer> {
  constructor(@Inject(CustomerViews) private readonly views: CustomerViews) {}

  execute({ customerId }: GetCustomer): Promise<CustomerView | undefined> {
    return this.views.find(customerId);
  }
}
