import { Command } from '@nestjs/cqrs';
import type { ChangeOptions } from '../changes/change-options.js';

/** Confirms an order, so that it keeps its stock until it ships. */
export class ConfirmOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly options: ChangeOptions = {},
  ) {
    super();
  }
}
