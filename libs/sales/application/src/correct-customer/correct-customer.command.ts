import { Command } from '@nestjs/cqrs';
import type { CustomerCorrection } from '@desk/sales/domain';
import type { ChangeOptions } from '../changes/change-options.js';

/** Sets the given details of a customer, and leaves the rest. */
export class CorrectCustomer extends Command<void> {
  constructor(
    readonly customerId: string,
    readonly changes: CustomerCorrection,
    readonly options: ChangeOptions = {},
  ) {
    super();
  }
}
