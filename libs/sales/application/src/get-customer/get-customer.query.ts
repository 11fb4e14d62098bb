import { Query } from '@nestjs/cqrs';
import type { CustomerView } from '../views/customer-views.js';

/** One customer, if it exists. */
export class GetCustomer extends Query<CustomerView | undefined> {
  constructor(readonly customerId: string) {
    super();
  }
}
