import { Command } from '@nestjs/cqrs';
import type { ChangeOptions } from '../changes/change-options.js';

export interface Carriage {
  readonly carrier?: string | null;
  readonly trackingNumber?: string | null;
}

/** Marks an order as shipped, and confirms its shipment. */
export class ShipOrder extends Command<void> {
  constructor(
    readonly orderId: string,
    readonly carriage: Carriage = {},
    readonly options: ChangeOptions = {},
  ) {
    super();
  }
}
