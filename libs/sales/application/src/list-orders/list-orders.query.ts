import { Query } from '@nestjs/cqrs';
import type { OrderSearch, OrderSummary } from '../views/order-views.js';

/** A page of orders, newest first. */
export class ListOrders extends Query<OrderSummary[]> {
  constructor(readonly search: OrderSearch) {
    super();
  }
}
