import { Inject } from '@nestjs/common';
import { QueryHandler, type IQueryHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { OrderEdits, type EditPage } from '../views/order-edits.js';
import { GetOrderHistory } from './get-order-history.query.js';

@QueryHandler(GetOrderHistory)
@Pipeline({ authorize: ['viewer'] })
export class GetOrderHistoryHandler implements IQueryHandler<GetOrderHistory> {
  constructor(@Inject(OrderEdits) private readonly views: OrderEdits) {}

  execute({ search }: GetOrderHistory): Promise<EditPage> {
    return this.views.list(search);
  }
}
