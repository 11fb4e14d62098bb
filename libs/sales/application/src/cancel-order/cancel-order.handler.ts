import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Orders, Stock } from '@desk/sales/domain';
import { CancelOrder } from './cancel-order.command.js';

@CommandHandler(CancelOrder)
export class CancelOrderHandler implements ICommandHandler<CancelOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ orderId, reason }: CancelOrder): Promise<void> {
    const order = await this.orders.get(orderId);
    const freed = order.cancel(reason, new Date());
    await this.stock.release(freed);
  }
}
