import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Durable, Pipeline } from 'ambit-uow/nestjs';
import { Orders, Stock } from '@desk/sales/domain';
import { ExpireOrder } from './expire-order.command.js';

@CommandHandler(ExpireOrder)
@Durable('sales.expire-order')
@Pipeline({ authorize: ['clerk'] })
export class ExpireOrderHandler implements ICommandHandler<ExpireOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ orderId }: ExpireOrder): Promise<void> {
    const order = await this.orders.find(orderId);
    if (order) await this.stock.release(order.expire(new Date()));
  }
}
