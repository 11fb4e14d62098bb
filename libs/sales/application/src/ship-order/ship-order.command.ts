import { Command } from '@nestjs/cqrs';

/** Marks an order as shipped, and confirms its shipment. */
export class ShipOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly carrier: string | null = null,
    readonly trackingNumber: string | null = null,
  ) {
    super();
  }
}
