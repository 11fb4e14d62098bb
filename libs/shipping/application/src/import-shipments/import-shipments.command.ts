import { Command } from '@nestjs/cqrs';

export interface ImportedShipment {
  readonly orderId: string;
  readonly carrier: string | null;
  /** Null while it is pending. */
  readonly shippedAt: Date | null;
}

export interface ShipmentDifference {
  /** The id of the order. */
  readonly id: string;
  readonly field: string;
  readonly stored: string | null;
  readonly given: string | null;
}

/** Adds the past shipments that are new. Gives those that are stored with other values. */
export class ImportShipments extends Command<ShipmentDifference[]> {
  constructor(readonly shipments: readonly ImportedShipment[]) {
    super();
  }
}
