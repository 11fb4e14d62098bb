import { Inject } from '@nestjs/common';
import { EventsHandler, type IEventHandler } from '@nestjs/cqrs';
import { Durable } from 'ambit-uow/nestjs';
import { OrderAmended, OrderPlaced, OrderWithdrawn, type OrderEvent } from '@desk/sales/contracts';
import { DailySales } from '../views/daily-sales.js';

// Sums need no order, but each event must count once. The inbox sees to that.
@EventsHandler(OrderPlaced, OrderAmended, OrderWithdrawn)
@Durable('sales.count-sale')
export class CountSaleHandler implements IEventHandler<OrderEvent> {
  constructor(@Inject(DailySales) private readonly days: DailySales) {}

  handle(event: OrderEvent): Promise<void> {
    const orders = event instanceof OrderPlaced ? 1 : event instanceof OrderWithdrawn ? -1 : 0;
    return this.days.add(event.sale, orders);
  }
}
