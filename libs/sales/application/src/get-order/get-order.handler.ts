import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { OrderViews, type OrderView } from '../views/order-views.js';
import { GetOrder } from './get-order.query.js';

@QueryHandler(GetOrder)
@Pipeline({ authorize: ['viewer'] })
export class GetOrderHandler implements IQueryHandler<GetOrder> {
  constructor(@Inject(OrderViews) private readonly views: OrderViews) {}

  execute({ orderId }: GetOrder): Promise<OrderView | undefined> {
    return this.views.find(orderId);
  }
}
