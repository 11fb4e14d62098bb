import { z } from 'zod';
import { Order, ORDER_STATUSES, OrderLine } from '@desk/sales/domain';
import { id, text } from '../requests/fields.js';
import { cursor, limit } from '../requests/pages.js';

const line = z.strictObject({
  productId: id,
  quantity: z.int().min(1).max(OrderLine.MAX_QUANTITY),
  discount: z
    .preprocess((value) => (typeof value === 'number' ? String(value) : value), text(20))
    .optional(),
});

export const newOrder = z.strictObject({
  customerId: id,
  lines: z.array(line).min(1).max(Order.MAX_LINES),
});

export const cancellation = z.strictObject({ reason: text(500).nullish() });

export const dispatch = z.strictObject({
  carrier: text(100).nullish(),
  trackingNumber: text(100).nullish(),
});

export const orderSearch = z.strictObject({
  limit,
  after: cursor(z.object({ placedAt: z.iso.datetime().pipe(z.coerce.date()), id })),
  customerId: id.optional(),
  status: z.enum(ORDER_STATUSES).optional(),
});
