import { Query } from '@nestjs/cqrs';
import type { OrderPage, OrderSearch, OrderView } from '../views/order-views.js';

/** A page of orders with their lines, newest first. */
export class ExportOrders extends Query<OrderPage<OrderView>> {
  constructor(readonly search: OrderSearch) {
    super();
  }
}
