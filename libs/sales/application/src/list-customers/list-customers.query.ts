import { Query } from '@nestjs/cqrs';
import type { CustomerPage, CustomerSearch } from '../views/customer-views.js';

/** A page of customers, by name. */
export class ListCustomers extends Query<CustomerPage> {
  constructor(readonly search: CustomerSearch) {
    super();
  }
}
