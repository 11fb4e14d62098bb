import { ShippingError } from './shipping-error.js';

export const SHIPMENT_STATUSES = ['pending', 'shipped', 'cancelled'] as const;
export type ShipmentStatus = (typeof SHIPMENT_STATUSES)[number];

/** When the goods left, and with whom. */
export interface Handover {
  readonly carrier: string | null;
  readonly trackingNumber: string | null;
  readonly shippedAt: Date;
}

/** The delivery of one order. It has the order's id as its key, so no order ships twice. */
export class Shipment {
  declare readonly version: number;
  readonly status: ShipmentStatus = 'pending';
  readonly carrier: string | null = null;
  readonly trackingNumber: string | null = null;
  readonly shippedAt: Date | null = null;
  readonly labelId: string | null = null;

  private constructor(readonly orderId: string) {}

  static prepare(orderId: string): Shipment {
    return new Shipment(orderId);
  }

  confirm({ carrier, trackingNumber, shippedAt }: Handover): void {
    this.checkPending();
    if (trackingNumber !== null && carrier === null) {
      throw new ShippingError('INVALID_SHIPMENT', 'A tracking number needs a carrier.');
    }
    this.set({ status: 'shipped', carrier, trackingNumber, shippedAt });
  }

  attachLabel(labelId: string): void {
    this.set({ labelId });
  }

  cancel(): void {
    this.checkPending();
    this.set({ status: 'cancelled' });
  }

  private set(changes: Partial<Shipment>): void {
    Object.assign(this, changes);
  }

  private checkPending(): void {
    if (this.status === 'pending') return;
    throw new ShippingError(
      'SHIPMENT_CLOSED',
      `The shipment of order ${this.orderId} is already ${this.status}.`,
    );
  }
}
