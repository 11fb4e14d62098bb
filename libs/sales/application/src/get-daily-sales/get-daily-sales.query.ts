import { Query } from '@nestjs/cqrs';
import type { Period } from '@desk/sales/domain';
import type { SalesDay } from '../views/daily-sales.js';

/** The last 366 days of a period that have sales, oldest first. It trails the orders. */
export class GetDailySales extends Query<SalesDay[]> {
  constructor(readonly period: Period) {
    super();
  }
}
