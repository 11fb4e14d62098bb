import { Command } from '@nestjs/cqrs';

/** Gives an order a pending shipment, unless it has a shipment already. */
export class PrepareShipment extends Command<void> {
  constructor(readonly orderId: string) {
    super();
  }
}
