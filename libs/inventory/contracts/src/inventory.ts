export interface StockItem {
  readonly productId: string;
  readonly quantity: number;
}

export interface Reservation {
  readonly productId: string;
  readonly name: string;
  readonly unitPrice: string;
}

/** What other contexts may ask of inventory. Each call joins the caller's unit. */
export abstract class Inventory {
  /**
   * Reserves every item or none. Gives the name and list price of each product. `held` is what the
   * order has reserved before, which a refusal counts in.
   */
  abstract reserve(
    items: readonly StockItem[],
    held?: readonly StockItem[],
  ): Promise<Reservation[]>;

  abstract release(items: readonly StockItem[]): Promise<void>;
}
