import { Query } from '@nestjs/cqrs';
import type { CustomerHistory } from '../views/sales-reports.js';

/** What a customer has bought, by month and by product. */
export class GetCustomerHistory extends Query<CustomerHistory> {
  constructor(readonly customerId: string) {
    super();
  }
}
