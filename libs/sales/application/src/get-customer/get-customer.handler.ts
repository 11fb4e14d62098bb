import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { CustomerViews, type CustomerView } from '../views/customer-views.js';
import { GetCustomer } from './get-customer.query.js';

@QueryHandler(GetCustomer)
export class GetCustomerHandler implements IQueryHandler<GetCustomer> {
  constructor(@Inject(CustomerViews) private readonly views: CustomerViews) {}

  async execute({ customerId }: GetCustomer): Promise<CustomerView | undefined> {
    const [customer] = await this.views.list({ ids: [customerId], limit: 1 });
    return customer;
  }
}
