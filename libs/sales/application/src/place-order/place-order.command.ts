import { Command } from '@nestjs/cqrs';
import type { CustomerDetails } from '@desk/sales/domain';
import type { ChangeOptions } from '../changes/change-options.js';
import type { RequestedLine } from '../changes/requested-line.js';

export type NewOrder = { readonly lines: readonly RequestedLine[] } & (
  { readonly customerId: string } | { readonly newCustomer: Omit<CustomerDetails, 'id'> }
);

/** Places an order at today's prices and reserves its stock. Gives the order's id. */
export class PlaceOrder extends Command<string> {
  constructor(
    readonly order: NewOrder,
    readonly options: Pick<ChangeOptions, 'key'> = {},
  ) {
    super();
  }
}
