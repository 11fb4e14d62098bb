import type { AddressDetails } from '@desk/sales/domain';

export interface CustomerView {
  readonly id: string;
  readonly name: string;
  readonly contactName: string | null;
  readonly phone: string | null;
  readonly address: AddressDetails;
}

export interface CustomerSearch {
  readonly limit: number;
  readonly ids?: readonly string[];
  /** The last customer of the page before. */
  readonly after?: Pick<CustomerView, 'name' | 'id'>;
}

/** Customers as plain data, for queries. */
export abstract class CustomerViews {
  /** By name, then id. */
  abstract list(search: CustomerSearch): Promise<CustomerView[]>;
}
