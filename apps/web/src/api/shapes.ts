// What the API sends. Amounts, discounts and rates are exact decimals, and stay strings.

export const ROLES = ['viewer', 'clerk', 'admin'] as const;
export type Role = (typeof ROLES)[number];

export const STATUSES = ['placed', 'confirmed', 'shipped', 'cancelled', 'expired'] as const;
export type Status = (typeof STATUSES)[number];

export interface Page<Item> {
  readonly items: readonly Item[];
  readonly next: string | null;
}

export interface User {
  readonly id: string;
  readonly email: string;
  readonly name: string;
  readonly role: Role;
  readonly disabled: boolean;
  readonly hasPassword: boolean;
}

export interface Versioned {
  readonly version: number;
}

export interface Address {
  readonly street: string | null;
  readonly city: string | null;
  readonly region: string | null;
  readonly postalCode: string | null;
  readonly country: string | null;
}

export interface CustomerDetails {
  readonly name: string;
  readonly contactName: string | null;
  readonly phone: string | null;
  readonly address: Address;
}

export interface Customer extends CustomerDetails, Versioned {
  readonly id: string;
}

export interface Tax {
  readonly taxRate: string;
  /** Set if there is no tax because the country is missing or unknown. */
  readonly taxWarning: string | null;
}

export interface Product extends Versioned {
  readonly id: string;
  readonly name: string;
  readonly unitPrice: string;
  readonly stock: number;
  readonly reorderLevel: number;
  readonly discontinued: boolean;
}

export interface OrderSummary {
  readonly id: string;
  readonly customerId: string | null;
  readonly customerName: string | null;
  readonly country: string | null;
  readonly status: Status;
  readonly placedAt: string;
  readonly total: string;
}

export interface OrderLine {
  readonly position: number;
  readonly productId: string;
  readonly description: string | null;
  readonly unitPrice: string;
  readonly quantity: number;
  readonly discount: string;
  readonly total: string;
}

export interface Order extends OrderSummary, Tax {
  readonly tax: string;
  readonly totalWithTax: string;
  readonly freight: string;
  readonly origin: 'desk' | 'import';
  readonly expiresAt: string | null;
  readonly cancellationReason: string | null;
  readonly shipTo: Address & { readonly name: string | null };
  readonly lines: readonly OrderLine[];
  readonly actions: readonly ('amend' | 'confirm' | 'cancel' | 'ship')[];
  readonly version: number;
}

export interface Shipment {
  readonly status: 'pending' | 'shipped' | 'cancelled';
  readonly carrier: string | null;
  readonly trackingNumber: string | null;
  readonly shippedAt: string | null;
  readonly hasLabel: boolean;
}

export interface Change {
  readonly kind: 'insert' | 'update' | 'delete';
  readonly line: number | null;
  readonly fields: Readonly<Record<string, { readonly from?: unknown; readonly to?: unknown }>>;
}

export interface Edit {
  readonly at: string;
  readonly user: string | null;
  readonly command: string | null;
  readonly changes: readonly Change[];
}

export interface RevenueRow {
  readonly key: string | null;
  readonly label: string;
  readonly orders: number;
  readonly revenue: string;
}

export interface DeskFacts {
  readonly sample: boolean;
  readonly inspector: boolean;
  readonly carriers: readonly string[];
}

/** What a command wrote, and what that cost. `rows` is by class name. */
export interface Commit {
  readonly rows: Readonly<Record<string, number>>;
  readonly roundTrips: number;
  readonly attempts: number;
  /** Its number in the inspector. */
  readonly operation: number;
}
