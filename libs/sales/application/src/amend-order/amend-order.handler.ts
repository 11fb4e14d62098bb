import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { checkPrices, Orders, Stock } from '@desk/sales/domain';
import { toWantedLine } from '../changes/requested-line.js';
import { AmendOrder } from './amend-order.command.js';

@CommandHandler(AmendOrder)
@Pipeline<AmendOrder>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class AmendOrderHandler implements ICommandHandler<AmendOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Stock) private readonly stock: Stock,
  ) {}

  async execute({ orderId, lines, options: { expectedVersion } }: AmendOrder): Promise<void> {
    const order = await this.orders.get(orderId, { expectedVersion });
    const wanted = lines.map(toWantedLine);
    const reserved = await this.stock.reserve(order.shortfall(wanted), order.heldStock());
    await this.stock.release(order.amend(wanted, reserved));
    checkPrices(order, lines);
  }
}
