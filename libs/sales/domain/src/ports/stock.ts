import type { Money } from '../money/money.js';

export interface StockItem {
  readonly productId: string;
  readonly quantity: number;
}

/** What a reservation says about the product. */
export interface ReservedItem {
  readonly description: string;
  readonly unitPrice: Money;
}

/** What sales needs from whoever keeps the stock. Both calls take part in the caller's unit. */
export abstract class Stock {
  /**
   * Reserves every item or fails. Gives each item back, in order, with its name and price. `held` is
   * what the order has reserved before, which a refusal counts in.
   */
  abstract reserve<Item extends StockItem>(
    items: readonly Item[],
    held?: readonly StockItem[],
  ): Promise<(Item & ReservedItem)[]>;

  abstract release(items: readonly StockItem[]): Promise<void>;
}
