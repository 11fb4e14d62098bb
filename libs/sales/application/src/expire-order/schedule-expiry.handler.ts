import { Inject } from '@nestjs/common';
import { EventsHandler, type IEventHandler } from '@nestjs/cqrs';
import { CommandScheduler, InUnit } from 'ambit-uow/nestjs';
import { OrderPlaced } from '@desk/sales/contracts';
import { ExpireOrder } from './expire-order.command.js';

@EventsHandler(OrderPlaced)
@InUnit()
export class ScheduleExpiryHandler implements IEventHandler<OrderPlaced> {
  constructor(@Inject(CommandScheduler) private readonly scheduler: CommandScheduler) {}

  async handle({ sale, expiresAt }: OrderPlaced): Promise<void> {
    await this.scheduler.schedule(new ExpireOrder(sale.orderId), { at: expiresAt });
  }
}
