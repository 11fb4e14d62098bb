import { Inject } from '@nestjs/common';
import { EventsHandler, type IEventHandler } from '@nestjs/cqrs';
import { Durable } from 'ambit-uow/nestjs';
import { OrderPlaced, Orders, OrderWithdrawn, Shipments } from '@desk/sales/domain';

@EventsHandler(OrderPlaced, OrderWithdrawn)
@Durable('sales.arrange-shipment', { ordered: true })
export class ArrangeShipmentHandler implements IEventHandler<OrderPlaced | OrderWithdrawn> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Shipments) private readonly shipments: Shipments,
  ) {}

  async handle(event: OrderPlaced | OrderWithdrawn): Promise<void> {
    // The lock waits for a clerk who is shipping the order. A sample order may be gone by now.
    const order = await this.orders.find(event.sale.orderId, { lock: 'share' });
    if (!order) return;
    if (event instanceof OrderPlaced) await this.shipments.prepare(order.id);
    else await this.shipments.cancel(order.id);
  }
}
