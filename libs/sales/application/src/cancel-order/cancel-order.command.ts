import { Command } from '@nestjs/cqrs';

/** Cancels an order that has not shipped, and releases its stock. */
export class CancelOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly reason: string | null = null,
  ) {
    super();
  }
}
