import { Query } from '@nestjs/cqrs';
import type { RevenueRow, RevenueSearch } from '../views/sales-reports.js';

/** Revenue by month, product or country. */
export class GetRevenue extends Query<readonly RevenueRow[]> {
  constructor(readonly search: RevenueSearch) {
    super();
  }
}
