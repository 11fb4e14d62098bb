import { SalesError } from '../sales-error.js';
import { Address, type AddressDetails } from './address.js';
import { countryOf } from './countries.js';

export interface CustomerDetails {
  readonly id: string;
  readonly name: string;
  readonly contactName?: string | null;
  readonly phone?: string | null;
  readonly address?: Partial<AddressDetails>;
}

/** The values to put right. One that is absent stays, and null clears it. */
export type CustomerCorrection = Partial<Omit<CustomerDetails, 'id'>>;

/** A business that orders from the desk. */
export class Customer {
  declare readonly version: number;

  private constructor(
    readonly id: string,
    readonly name: string,
    readonly contactName: string | null,
    readonly phone: string | null,
    readonly address: Address,
  ) {}

  static register({ id, name, contactName, phone, address }: CustomerDetails): Customer {
    return new Customer(id, name, contactName ?? null, phone ?? null, new Address(address));
  }

  /** Orders keep the name and the address that they were placed with. */
  correct(correction: CustomerCorrection): void {
    const { name = this.name, contactName = this.contactName, phone = this.phone } = correction;
    const given = Object.entries(correction.address ?? {}).filter(([, part]) => part !== undefined);
    const parts: AddressDetails = { ...this.address, ...Object.fromEntries(given) };
    const country = parts.country === this.address.country ? parts.country : listed(parts.country);
    Object.assign(this, { name, contactName, phone, address: new Address({ ...parts, country }) });
  }
}

function listed(text: string | null): string | null {
  const country = text === null ? null : countryOf(text);
  if (country !== undefined) return country;
  throw new SalesError(
    'UNKNOWN_COUNTRY',
    `"${text}" is not a country that the desk knows. Give its English name or its two-letter code.`,
  );
}
