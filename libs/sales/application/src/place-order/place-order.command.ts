import { Command } from '@nestjs/cqrs';
import type { CustomerDetails } from '@desk/sales/domain';
import type { ChangeOptions } from '../changes/change-options.js';
import type { RequestedLine } from '../changes/requested-line.js';

export type NewOrder = {
  readonly lines: readonly RequestedLine[];
  /** The rate that the caller saw. If the order would get another, it is not placed. */
  readonly expectedTaxRate?: string;
} & ({ readonly customerId: string } | { readonly newCustomer: Omit<CustomerDetails, 'id'> });

interface PlacingOptions extends Pick<ChangeOptions, 'key'> {
  /** Names the tax policy of the caller, so that a key is not honoured under another. */
  readonly taxRegime?: string;
}

/** Places an order at today's prices and reserves its stock. Gives the order's id. */
export class PlaceOrder extends Command<string> {
  constructor(
    readonly order: NewOrder,
    readonly options: PlacingOptions = {},
  ) {
    super();
  }
}
