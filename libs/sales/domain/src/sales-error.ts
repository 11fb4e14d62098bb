import { DomainError } from '@desk/contracts';

export type SalesErrorCode =
  | 'INVALID_AMOUNT'
  | 'INVALID_DISCOUNT'
  | 'INVALID_ORDER'
  | 'UNKNOWN_COUNTRY'
  | 'UNKNOWN_CUSTOMER'
  | 'CUSTOMER_CHANGED'
  | 'PRICE_CHANGED'
  | 'TAX_CHANGED'
  | 'ORDER_CLOSED'
  | 'ORDER_IMPORTED';

/** A request that breaks a rule of sales. The message is fit to show to the user. */
export class SalesError extends DomainError<SalesErrorCode> {
  override readonly name = 'SalesError';
}
