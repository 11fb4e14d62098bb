import type { ShipmentStatus } from '@desk/shipping/domain';

export interface ShipmentView {
  readonly orderId: string;
  readonly status: ShipmentStatus;
  readonly carrier: string | null;
  readonly trackingNumber: string | null;
  readonly shippedAt: Date | null;
  readonly hasLabel: boolean;
}

/** Shipments as plain data, for queries. */
export abstract class ShipmentViews {
  abstract find(orderId: string): Promise<ShipmentView | undefined>;
}
