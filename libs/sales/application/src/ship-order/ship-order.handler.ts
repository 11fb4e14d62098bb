import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Orders, Shipments } from '@desk/sales/domain';
import { ShipOrder } from './ship-order.command.js';

@CommandHandler(ShipOrder)
export class ShipOrderHandler implements ICommandHandler<ShipOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Shipments) private readonly shipments: Shipments,
  ) {}

  async execute({ orderId, carrier, trackingNumber }: ShipOrder): Promise<void> {
    const order = await this.orders.get(orderId);
    const shippedAt = new Date();
    order.ship(shippedAt);
    await this.shipments.confirm({ orderId, carrier, trackingNumber, shippedAt });
  }
}
