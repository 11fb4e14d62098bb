/** What other contexts may ask of sales. Each call joins the caller's unit. */
export abstract class Sales {
  /** Keeps an order from changing until the unit ends. Gives whether it exists. */
  abstract lockOrder(orderId: string): Promise<boolean>;
}
