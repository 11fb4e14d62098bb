import { z } from 'zod';
import { Order, ORDER_STATUSES, OrderLine } from '@desk/sales/domain';
import { customerDetails } from '../customers/customer-schemas.js';
import {
  decimal,
  detail,
  id,
  paging,
  period,
  productCode,
  searchText,
} from '../requests/fields.js';

const line = z.strictObject({
  productId: productCode,
  quantity: z.int().min(1).max(OrderLine.MAX_QUANTITY),
  discount: decimal.meta({ description: 'A fraction from 0 to 1', example: '0.15' }).optional(),
  expectedPrice: decimal.describe('The price that you saw. Any other is a 409.').optional(),
});

const lines = z.array(line).min(1).max(Order.MAX_LINES);

export const newOrder = z
  .strictObject({
    customerId: id.optional(),
    newCustomer: customerDetails.optional(),
    lines,
    expectedTaxRate: decimal.describe('The rate that you saw. Any other is a 409.').optional(),
  })
  .meta({ example: { customerId: 'DEMO-CAFE', lines: [{ productId: 'DEMO-TEA', quantity: 2 }] } })
  .transform(({ customerId, newCustomer, ...rest }, context) => {
    if (customerId && !newCustomer) return { customerId, ...rest };
    if (newCustomer && !customerId) return { newCustomer, ...rest };
    const message = 'Give either customerId or newCustomer';
    context.addIssue({ code: 'custom', path: ['customerId'], message });
    return z.NEVER;
  });

export const amendment = z.strictObject({ lines });

export const readdressing = z.strictObject({
  customerVersion: z
    .int()
    .min(1)
    .describe("The customer's version that you saw. Any other is a 409.")
    .optional(),
});

export const cancellation = z.strictObject({ reason: detail(500) });

export const carriage = z.strictObject({ carrier: detail(100), trackingNumber: detail(100) });

export const orderFilter = z.strictObject({
  q: searchText,
  status: z.enum(ORDER_STATUSES).optional(),
  customerId: id.optional(),
  productId: productCode.optional(),
  country: searchText,
  ...period,
});

export const orderSearch = orderFilter.extend(paging);
