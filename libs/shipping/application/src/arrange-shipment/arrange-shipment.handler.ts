import { Inject } from '@nestjs/common';
import { CommandBus, EventsHandler, type IEventHandler } from '@nestjs/cqrs';
import { Durable } from 'ambit-uow/nestjs';
import { OrderPlaced, OrderWithdrawn, Sales } from '@desk/sales/contracts';
import { CancelShipment } from '../cancel-shipment/cancel-shipment.command.js';
import { PrepareShipment } from '../prepare-shipment/prepare-shipment.command.js';

// Stored messages and their order depend on this name, so it cannot take the prefix of shipping.
@EventsHandler(OrderPlaced, OrderWithdrawn)
@Durable('sales.arrange-shipment', { ordered: true })
export class ArrangeShipmentHandler implements IEventHandler<OrderPlaced | OrderWithdrawn> {
  constructor(
    @Inject(Sales) private readonly sales: Sales,
    @Inject(CommandBus) private readonly commands: CommandBus,
  ) {}

  async handle(event: OrderPlaced | OrderWithdrawn): Promise<void> {
    const { orderId } = event.sale;
    // This waits for a clerk who is shipping the order. A sample order may be gone by now.
    if (!(await this.sales.lockOrder(orderId))) return;
    await this.commands.execute(
      event instanceof OrderPlaced ? new PrepareShipment(orderId) : new CancelShipment(orderId),
    );
  }
}
