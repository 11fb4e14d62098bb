import { Command } from '@nestjs/cqrs';
import type { ChangeOptions } from '../changes/change-options.js';

/** Gives an open order its customer's name and address of today, and a new country's tax. */
export class ReaddressOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly options: ChangeOptions & {
      /** The version of the customer that the user saw. */
      readonly customerVersion?: number | undefined;
    } = {},
  ) {
    super();
  }
}
