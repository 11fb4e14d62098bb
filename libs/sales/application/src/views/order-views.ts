import type { AddressDetails, OrderOrigin, OrderStatus } from '@desk/sales/domain';

export interface OrderSummary {
  readonly id: string;
  readonly customerId: string | null;
  readonly customerName: string | null;
  readonly status: OrderStatus;
  readonly placedAt: Date;
  /** The sum of the lines, without freight. */
  readonly total: string;
}

export interface OrderLineView {
  readonly position: number;
  readonly productId: string;
  readonly description: string | null;
  readonly unitPrice: string;
  readonly quantity: number;
  readonly discount: string;
  readonly total: string;
}

export interface OrderView extends OrderSummary {
  readonly origin: OrderOrigin;
  readonly freight: string;
  readonly shipTo: AddressDetails & { readonly name: string | null };
  readonly cancellationReason: string | null;
  readonly version: number;
  readonly lines: readonly OrderLineView[];
}

export interface OrderSearch {
  readonly limit: number;
  readonly customerId?: string;
  readonly status?: OrderStatus;
  /** The last order of the page before. */
  readonly after?: Pick<OrderSummary, 'placedAt' | 'id'>;
}

/** Orders as plain data, for queries. */
export abstract class OrderViews {
  abstract find(id: string): Promise<OrderView | undefined>;

  /** Newest first. */
  abstract list(search: OrderSearch): Promise<OrderSummary[]>;
}
