import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { OrderViews, type OrderView } from '../views/order-views.js';
import { GetOrder } from './get-order.query.js';

@QueryHandler(GetOrder)
export class GetOrderHandler implements IQueryHandler<GetOrder> {
  constructor(@Inject(OrderViews) private readonly views: OrderViews) {}

  execute({ orderId }: GetOrder): Promise<OrderView | undefined> {
    return this.views.find(orderId);
  }
}
