export type SalesErrorCode =
  | 'INVALID_AMOUNT'
  | 'INVALID_DISCOUNT'
  | 'INVALID_ORDER'
  | 'UNKNOWN_CUSTOMER'
  | 'ORDER_CLOSED'
  | 'ORDER_IMPORTED';

/** A request that breaks a rule of sales. The message is fit to show to the user. */
export class SalesError extends Error {
  override readonly name = 'SalesError';

  constructor(
    readonly code: SalesErrorCode,
    message: string,
  ) {
    super(message);
  }
}
