import { Command } from '@nestjs/cqrs';
import type { Handover, Recipient } from '@desk/shipping/domain';

/** Records that an order's goods have left, and writes their label. */
export class ConfirmShipment extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly handover: Handover,
    readonly recipient: Recipient,
  ) {
    super();
  }
}
