import type { AddressDetails } from '../customer/address.js';

/** An order leaving the warehouse. */
export interface Dispatch {
  readonly orderId: string;
  readonly carrier: string | null;
  readonly trackingNumber: string | null;
  readonly shippedAt: Date;
  readonly recipient: AddressDetails & { readonly name: string | null };
}

/** What sales needs from whoever ships orders. The call takes part in the caller's unit. */
export abstract class Shipments {
  abstract confirm(dispatch: Dispatch): Promise<void>;
}
