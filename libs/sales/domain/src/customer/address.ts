export interface AddressDetails {
  readonly street: string | null;
  readonly city: string | null;
  readonly region: string | null;
  readonly postalCode: string | null;
  readonly country: string | null;
}

/** A postal address, of which any part may be unknown. */
export class Address implements AddressDetails {
  readonly street: string | null;
  readonly city: string | null;
  readonly region: string | null;
  readonly postalCode: string | null;
  readonly country: string | null;

  constructor(details: Partial<AddressDetails> = {}) {
    this.street = details.street ?? null;
    this.city = details.city ?? null;
    this.region = details.region ?? null;
    this.postalCode = details.postalCode ?? null;
    this.country = details.country ?? null;
  }
}
