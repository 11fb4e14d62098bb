import { Command } from '@nestjs/cqrs';
import type { ChangeOptions } from '../changes/change-options.js';

/** Cancels an order that has not shipped, and releases its stock. */
export class CancelOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly reason: string | null = null,
    readonly options: ChangeOptions = {},
  ) {
    super();
  }
}
