import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { OrderViews, type OrderPage, type OrderSummary } from '../views/order-views.js';
import { ListOrders } from './list-orders.query.js';

@QueryHandler(ListOrders)
@Pipeline({ authorize: ['viewer'] })
export class ListOrdersHandler implements IQueryHandler<ListOrders> {
  constructor(@Inject(OrderViews) private readonly views: OrderViews) {}

  execute({ search }: ListOrders): Promise<OrderPage<OrderSummary>> {
    return this.views.list(search);
  }
}
