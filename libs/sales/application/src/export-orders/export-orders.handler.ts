import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { OrderViews, type OrderPage, type OrderView } from '../views/order-views.js';
import { ExportOrders } from './export-orders.query.js';

@QueryHandler(ExportOrders)
@Pipeline({ authorize: ['viewer'] })
export class ExportOrdersHandler implements IQueryHandler<ExportOrders> {
  constructor(@Inject(OrderViews) private readonly views: OrderViews) {}

  execute({ search }: ExportOrders): Promise<OrderPage<OrderView>> {
    return this.views.listWithLines(search);
  }
}
