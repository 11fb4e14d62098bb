import type { OrderEvent, Period } from '@desk/sales/domain';

export interface SalesDay {
  readonly day: string;
  readonly orders: number;
  readonly revenue: string;
}

/** A read model: the sales of each day in UTC, kept up by events. */
export abstract class DailySales {
  /** Adds to the sale's day, unless a rebuild has counted the sale already. */
  abstract add(sale: OrderEvent['sale'], orders: number): Promise<void>;

  /** Counts every day again from the orders. It is safe while events are under way. */
  abstract rebuild(): Promise<void>;

  abstract list(period: Period): Promise<SalesDay[]>;
}
