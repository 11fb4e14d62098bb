import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Orders, Stock } from '@desk/sales/domain';
import { CancelOrder } from './cancel-order.command.js';

@CommandHandler(CancelOrder)
@Pipeline<CancelOrder>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class CancelOrderHandler implements ICommandHandler<CancelOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ orderId, reason, options: { expectedVersion } }: CancelOrder): Promise<void> {
    const order = await this.orders.get(orderId, { expectedVersion });
    const freed = order.cancel(reason, new Date());
    await this.stock.release(freed);
  }
}
