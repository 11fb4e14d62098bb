import { DomainError } from '@desk/contracts';

export type InventoryErrorCode =
  | 'INVALID_CODE'
  | 'INVALID_PRICE'
  | 'INVALID_QUANTITY'
  | 'UNKNOWN_PRODUCT'
  | 'OUT_OF_STOCK'
  | 'PRODUCT_EXISTS';

/** A request that breaks a rule of inventory. The message is fit to show to the user. */
export class InventoryError extends DomainError<InventoryErrorCode> {
  override readonly name = 'InventoryError';
}
