import { Command } from '@nestjs/cqrs';

/** Records that an order's goods will not leave. */
export class CancelShipment extends Command<void> {
  constructor(readonly orderId: string) {
    super();
  }
}
