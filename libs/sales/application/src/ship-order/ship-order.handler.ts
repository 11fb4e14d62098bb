import { Inject } from '@nestjs/common';
import { CommandHandler, type ICommandHandler } from '@nestjs/cqrs';
import { Pipeline } from 'ambit-uow/nestjs';
import { Orders, Shipments } from '@desk/sales/domain';
import { ShipOrder } from './ship-order.command.js';

@CommandHandler(ShipOrder)
@Pipeline<ShipOrder>({ authorize: ['clerk'], idempotencyKey: ({ options }) => options.key })
export class ShipOrderHandler implements ICommandHandler<ShipOrder> {
  constructor(
    @Inject(Orders) private readonly orders: Orders,
    @Inject(Shipments) private readonly shipments: Shipments,
  ) {}

  async execute({ orderId, carriage, options: { expectedVersion } }: ShipOrder): Promise<void> {
    // The worker may be about to prepare the shipment. Without the lock, both would insert it.
    const order = await this.orders.get(orderId, { expectedVersion, lock: 'update' });
    const shippedAt = new Date();
    order.ship(shippedAt);
    await this.shipments.confirm({
      orderId,
      carrier: carriage.carrier ?? null,
      trackingNumber: carriage.trackingNumber ?? null,
      shippedAt,
      recipient: { name: order.shipToName, ...order.shipTo },
    });
  }
}
