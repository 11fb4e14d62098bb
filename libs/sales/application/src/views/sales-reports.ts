/** Totals over every order that is not cancelled. */
export interface SalesReport {
  readonly orders: number;
  readonly lines: number;
  /** The exact sum of price × quantity × (1 − discount), without freight. */
  readonly revenue: string;
  readonly topCustomers: readonly {
    readonly id: string;
    readonly name: string;
    readonly revenue: string;
  }[];
}

/** Sums over orders, for queries. */
export abstract class SalesReports {
  abstract summary(topCustomers: number): Promise<SalesReport>;
}
