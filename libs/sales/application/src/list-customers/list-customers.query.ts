import { Query } from '@nestjs/cqrs';
import type { CustomerSearch, CustomerView } from '../views/customer-views.js';

/** A page of customers, by name. */
export class ListCustomers extends Query<CustomerView[]> {
  constructor(readonly search: CustomerSearch) {
    super();
  }
}
