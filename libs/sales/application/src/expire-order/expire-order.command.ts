import { Command } from '@nestjs/cqrs';

/** Ends an order that was not confirmed in time, and releases its stock. Others are left alone. */
export class ExpireOrder extends Command<void> {
  constructor(readonly orderId: string) {
    super();
  }
}
