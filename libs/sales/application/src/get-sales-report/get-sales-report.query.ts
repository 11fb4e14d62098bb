import { Query } from '@nestjs/cqrs';
import type { SalesReport } from '../views/sales-reports.js';

/** The totals of all sales, and the customers who bought the most. */
export class GetSalesReport extends Query<SalesReport> {
  constructor(readonly topCustomers: number = 10) {
    super();
  }
}
