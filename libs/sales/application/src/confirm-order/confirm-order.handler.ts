import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Orders } from '@desk/sales/domain';
import { ConfirmOrder } from './confirm-order.command.js';

@CommandHandler(ConfirmOrder)
@Pipeline<ConfirmOrder>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class ConfirmOrderHandler implements ICommandHandler<ConfirmOrder> {
  constructor(@Inject(Orders) private readonly orders: Orders) {}

  async execute({ orderId, options: { expectedVersion } }: ConfirmOrder): Promise<void> {
    const order = await this.orders.get(orderId, { expectedVersion });
    order.confirm(new Date());
  }
}
