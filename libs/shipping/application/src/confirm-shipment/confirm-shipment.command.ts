import { Command } from '@nestjs/cqrs';
import type { Handover } from '@desk/shipping/domain';

/** Records that an order's goods have left, whether or not a shipment was prepared for them. */
export class ConfirmShipment extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly handover: Handover,
  ) {
    super();
  }
}
