export type InventoryErrorCode =
  'INVALID_PRICE' | 'INVALID_QUANTITY' | 'UNKNOWN_PRODUCT' | 'OUT_OF_STOCK' | 'PRODUCT_EXISTS';

/** A request that breaks a rule of inventory. The message is fit to show to the user. */
export class InventoryError extends Error {
  override readonly name = 'InventoryError';

  constructor(
    readonly code: InventoryErrorCode,
    message: string,
    /** The figures in the message, for a program to read. */
    readonly facts: Readonly<Record<string, unknown>> = {},
  ) {
    super(message);
  }
}
