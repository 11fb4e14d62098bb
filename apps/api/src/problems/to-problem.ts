import { HttpException } from '@nestjs/common';
import { AmbitError } from 'ambit-uow';
import { InventoryError, type InventoryErrorCode } from '@desk/inventory/domain';
import { SalesError, type SalesErrorCode } from '@desk/sales/domain';
import { ShippingError, type ShippingErrorCode } from '@desk/shipping/domain';
import { Problem } from './problem.js';

// 409: the request is sound, but the state of the desk forbids it. 422: it is wrong in itself.
const STATUS: Record<SalesErrorCode | InventoryErrorCode | ShippingErrorCode, 409 | 422> = {
  OUT_OF_STOCK: 409,
  ORDER_SHIPPED: 409,
  ORDER_CANCELLED: 409,
  SHIPMENT_CONFIRMED: 409,
  UNKNOWN_CUSTOMER: 422,
  UNKNOWN_PRODUCT: 422,
  INVALID_AMOUNT: 422,
  INVALID_DISCOUNT: 422,
  INVALID_ORDER: 422,
  INVALID_PRICE: 422,
  INVALID_QUANTITY: 422,
  INVALID_SHIPMENT: 422,
};

/** The answer to any failure. What the desk does not expect is a 500 that gives nothing away. */
export function toProblem(error: unknown): Problem {
  if (error instanceof Problem) return error;
  if (error instanceof InventoryError) {
    return new Problem(STATUS[error.code], error.code, error.message, error.facts);
  }
  if (error instanceof SalesError || error instanceof ShippingError) {
    return new Problem(STATUS[error.code], error.code, error.message);
  }
  if (error instanceof HttpException && error.getStatus() === 404) {
    return new Problem(404, 'NOT_FOUND', `${error.message}. GET / lists the routes.`);
  }
  if (error instanceof HttpException && error.getStatus() < 500) {
    return new Problem(error.getStatus(), 'INVALID_REQUEST', error.message);
  }
  return (
    (error instanceof AmbitError ? fromAmbit(error) : undefined) ??
    new Problem(500, 'INTERNAL', 'The desk failed. Its log has the cause.')
  );
}

function fromAmbit({ code, aggregate = 'record', id }: AmbitError): Problem | undefined {
  switch (code) {
    case 'NOT_FOUND':
      return new Problem(404, code, `There is no ${aggregate.toLowerCase()} ${String(id)}.`);
    case 'CONFLICT':
      return new Problem(409, code, 'Another request changed the same data. Try again.');
    case 'CONNECTION':
    case 'POOL_EXHAUSTED':
    case 'TIMEOUT':
    case 'CLOSED':
      return new Problem(503, 'UNAVAILABLE', 'The database is busy or out of reach. Try again.');
    case 'COMMIT_UNKNOWN':
      return new Problem(
        500,
        code,
        'The database was lost while saving, so the change may have been made. Check before you repeat it.',
      );
    default:
      return undefined;
  }
}
