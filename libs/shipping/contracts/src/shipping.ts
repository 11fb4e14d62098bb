type Part = 'name' | 'street' | 'city' | 'region' | 'postalCode' | 'country';

export type Recipient = Readonly<Record<Part, string | null>>;

export interface Dispatch {
  readonly orderId: string;
  readonly carrier: string | null;
  readonly trackingNumber: string | null;
  readonly shippedAt: Date;
  readonly recipient: Recipient;
}

/** What other contexts may ask of shipping. Each call joins the caller's unit. */
export abstract class Shipping {
  /** Records that an order's goods have left, and writes their label. */
  abstract confirm(dispatch: Dispatch): Promise<void>;
}
