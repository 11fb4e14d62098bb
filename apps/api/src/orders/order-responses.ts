import { z } from 'zod';
import { ORDER_ACTIONS, ORDER_STATUSES } from '@desk/sales/domain';
import { address, amount, optionalText, time } from '../reference/shapes.js';

export const orderSummary = z.object({
  id: z.string(),
  customerId: optionalText,
  customerName: optionalText,
  country: optionalText,
  status: z.enum(ORDER_STATUSES),
  placedAt: time,
  total: amount.describe('The sum of the lines, without tax or freight'),
});

const line = z.object({
  position: z.int(),
  productId: z.string(),
  description: optionalText,
  unitPrice: amount,
  quantity: z.int(),
  discount: z.string(),
  total: amount,
});

export const order = orderSummary
  .extend({
    taxRate: z.string(),
    tax: amount,
    totalWithTax: amount,
    taxWarning: optionalText.describe('Set if it has no tax, and no country that the desk knows'),
    freight: amount,
    origin: z.enum(['desk', 'import']),
    expiresAt: time.nullable(),
    cancellationReason: optionalText,
    shipTo: address.extend({ name: optionalText }),
    lines: z.array(line),
    actions: z.array(z.enum(ORDER_ACTIONS)),
    version: z.int().describe('In quotes, it is the ETag'),
  })
  .meta({ id: 'Order' });
