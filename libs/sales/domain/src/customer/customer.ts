import { Address, type AddressDetails } from './address.js';

export interface CustomerDetails {
  readonly id: string;
  readonly name: string;
  readonly contactName?: string | null;
  readonly phone?: string | null;
  readonly address?: Partial<AddressDetails>;
}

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
}
