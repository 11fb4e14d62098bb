import { DomainError } from '@desk/contracts';

export type ShippingErrorCode = 'SHIPMENT_CLOSED' | 'INVALID_SHIPMENT';

/** A request that breaks a rule of shipping. The message is fit to show to the user. */
export class ShippingError extends DomainError<ShippingErrorCode> {
  override readonly name = 'ShippingError';
}
