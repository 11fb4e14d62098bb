export interface Parcel {
  readonly country: string | null;
  readonly postalCode: string | null;
  readonly units: number;
}

/** A carrier's price and days for a parcel, or why it gave none. */
export interface Rate {
  readonly carrier: string;
  readonly price: string | null;
  readonly days: number | null;
  readonly error: string | null;
}

/** The carriers that the desk can ask for a price. */
export abstract class Carriers {
  /** A rate for each carrier. One that fails does not spoil the others. */
  abstract quote(parcel: Parcel): Promise<Rate[]>;
}
