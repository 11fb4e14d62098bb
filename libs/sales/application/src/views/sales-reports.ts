import type { Period } from '@desk/sales/domain';

interface Totals {
  readonly orders: number;
  /** The exact sum of price × quantity × (1 − discount), without freight or tax. */
  readonly revenue: string;
}

export interface SalesReport extends Totals {
  readonly lines: number;
  readonly topCustomers: readonly {
    readonly id: string;
    readonly name: string;
    readonly revenue: string;
  }[];
}

export interface RevenueRow extends Totals {
  readonly key: string | null;
  readonly label: string;
}

export interface RevenueSearch extends Period {
  readonly by: 'month' | 'product' | 'country';
  /** How many products or countries to give, the best first. Months are never cut. */
  readonly limit: number;
}

export interface CustomerHistory extends Totals {
  readonly months: readonly RevenueRow[];
  /** The ten that they spent most on. */
  readonly products: readonly RevenueRow[];
}

/** Sums over the orders that were neither cancelled nor expired. */
export abstract class SalesReports {
  abstract summary(topCustomers: number): Promise<SalesReport>;

  abstract revenue(search: RevenueSearch): Promise<readonly RevenueRow[]>;

  abstract ofCustomer(customerId: string): Promise<CustomerHistory>;
}
