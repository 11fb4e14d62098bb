import type { AddressDetails } from '@desk/sales/domain';

export interface CustomerView {
  readonly id: string;
  readonly name: string;
  readonly contactName: string | null;
  readonly phone: string | null;
  readonly address: AddressDetails;
  readonly version: number;
}

export interface CustomerSearch {
  readonly limit: number;
  readonly after?: string;
  readonly ids?: readonly string[];
  /** Part of the id or the name, whatever its case and accents. */
  readonly q?: string;
}

export interface CustomerPage {
  readonly items: readonly CustomerView[];
  readonly next: string | null;
}

/** Customers as plain data, for queries. */
export abstract class CustomerViews {
  abstract find(id: string): Promise<CustomerView | undefined>;

  /** By name, after a customer whose id or name is the very text that was looked for. */
  abstract list(search: CustomerSearch): Promise<CustomerPage>;
}
