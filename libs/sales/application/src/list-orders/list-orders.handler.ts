import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { OrderViews, type OrderSummary } from '../views/order-views.js';
import { ListOrders } from './list-orders.query.js';

@QueryHandler(ListOrders)
export class ListOrdersHandler implements IQueryHandler<ListOrders> {
  constructor(@Inject(OrderViews) private readonly views: OrderViews) {}

  execute({ search }: ListOrders): Promise<OrderSummary[]> {
    return this.views.list(search);
  }
}
