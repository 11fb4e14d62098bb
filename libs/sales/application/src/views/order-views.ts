import type {
  AddressDetails,
  OrderAction,
  OrderFilter,
  OrderOrigin,
  OrderStatus,
} from '@desk/sales/domain';

export interface OrderSummary {
  readonly id: string;
  readonly customerId: string | null;
  readonly customerName: string | null;
  readonly country: string | null;
  readonly status: OrderStatus;
  readonly placedAt: Date;
  /** The sum of the lines, without freight or tax. */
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
  readonly taxRate: string;
  readonly tax: string;
  readonly totalWithTax: string;
  /** Why it has no tax, if that is because its country is missing or unknown. */
  readonly taxWarning: string | null;
  readonly freight: string;
  readonly origin: OrderOrigin;
  readonly expiresAt: Date | null;
  readonly cancellationReason: string | null;
  readonly shipTo: AddressDetails & { readonly name: string | null };
  readonly lines: readonly OrderLineView[];
  readonly actions: readonly OrderAction[];
  readonly version: number;
}

export interface OrderSearch extends OrderFilter {
  readonly limit: number;
  readonly after?: string;
}

export interface OrderPage<Item> {
  readonly items: readonly Item[];
  readonly next: string | null;
}

/** Orders as plain data, for queries. Lists are newest first. */
export abstract class OrderViews {
  abstract find(id: string): Promise<OrderView | undefined>;

  abstract list(search: OrderSearch): Promise<OrderPage<OrderSummary>>;

  abstract listWithLines(search: OrderSearch): Promise<OrderPage<OrderView>>;
}
