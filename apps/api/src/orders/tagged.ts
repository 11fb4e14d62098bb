import type { Response } from 'express';
import type { OrderView } from '@desk/sales/application';

/** Sends the order's version as its `ETag`. */
export function tagged(response: Response, order: OrderView): OrderView {
  response.set('ETag', `"${order.version}"`);
  return order;
}
