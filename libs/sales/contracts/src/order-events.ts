/** What an event needs to say for sales to be summed without loading the order. */
interface Sale {
  readonly orderId: string;
  /** The version that the order had before. 0 for a new one. */
  readonly fromVersion: number;
  /** What the event adds to the revenue. It is negative when it takes some away. */
  readonly revenue: string;
}

export class OrderPlaced {
  constructor(
    readonly sale: Sale,
    readonly expiresAt: Date,
  ) {}
}

export class OrderAmended {
  constructor(readonly sale: Sale) {}
}

/** The order will not be delivered: it was cancelled, or it expired. */
export class OrderWithdrawn {
  constructor(readonly sale: Sale) {}
}

export type OrderEvent = OrderPlaced | OrderAmended | OrderWithdrawn;
