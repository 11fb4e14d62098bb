import { Query } from '@nestjs/cqrs';
import type { OrderView } from '../views/order-views.js';

/** One order with its lines, if it exists. */
export class GetOrder extends Query<OrderView | undefined> {
  constructor(readonly orderId: string) {
    super();
  }
}
