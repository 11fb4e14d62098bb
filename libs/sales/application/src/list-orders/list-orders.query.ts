import { Query } from '@nestjs/cqrs';
import type { OrderPage, OrderSearch, OrderSummary } from '../views/order-views.js';

/** A page of orders, newest first. */
export class ListOrders extends Query<OrderPage<OrderSummary>> {
  constructor(readonly search: OrderSearch) {
    super();
  }
}
