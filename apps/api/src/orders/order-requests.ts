import { z } from 'zod';
import { Order, ORDER_STATUSES, OrderLine } from '@desk/sales/domain';
import { decimal, id, name, paging, period, searchText, text } from '../requests/fields.js';

// A form sends an empty field as empty text.
const detail = (maxLength: number): z.ZodType<string | null | undefined> =>
  text(maxLength, 0)
    .nullable()
    .transform((value) => value || null)
    .optional();

const line = z.strictObject({
  productId: id,
  quantity: z.int().min(1).max(OrderLine.MAX_QUANTITY),
  discount: decimal.meta({ description: 'A fraction from 0 to 1', example: '0.15' }).optional(),
});

const lines = z.array(line).min(1).max(Order.MAX_LINES);

const newCustomer = z.strictObject({
  name,
  contactName: detail(200),
  phone: detail(50),
  address: z
    .strictObject({
      street: detail(200),
      city: detail(100),
      region: detail(100),
      postalCode: detail(20),
      country: detail(100),
    })
    .optional(),
});

export const newOrder = z
  .strictObject({ customerId: id.optional(), newCustomer: newCustomer.optional(), lines })
  .meta({ example: { customerId: 'DEMO-CAFE', lines: [{ productId: 'DEMO-TEA', quantity: 2 }] } })
  .transform(({ customerId, newCustomer, lines }, context) => {
    if (customerId && !newCustomer) return { customerId, lines };
    if (newCustomer && !customerId) return { newCustomer, lines };
    const message = 'Give either customerId or newCustomer';
    context.addIssue({ code: 'custom', path: ['customerId'], message });
    return z.NEVER;
  });

export const amendment = z.strictObject({ lines });

export const cancellation = z.strictObject({ reason: detail(500) });

export const carriage = z.strictObject({ carrier: detail(100), trackingNumber: detail(100) });

export const orderFilter = z.strictObject({
  q: searchText,
  status: z.enum(ORDER_STATUSES).optional(),
  customerId: id.optional(),
  productId: id.optional(),
  country: searchText,
  ...period,
});

export const orderSearch = orderFilter.extend(paging);

export const editSearch = z.strictObject(paging);
