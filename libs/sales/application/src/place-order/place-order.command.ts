import { Command } from '@nestjs/cqrs';

export interface RequestedLine {
  readonly productId: string;
  readonly quantity: number;
  /** A fraction such as `0.15`. */
  readonly discount?: string;
}

/** Places an order at today's prices and reserves its stock. Gives the order's id. */
export class PlaceOrder extends Command<string> {
  constructor(
    readonly customerId: string,
    readonly lines: readonly RequestedLine[],
  ) {
    super();
  }
}
