import { z } from 'zod';

export const amount = z.string().meta({ description: 'An exact decimal', example: '16.80' });

export const time = z.string().meta({ format: 'date-time' });

export const optionalText = z.string().nullable();

export const address = z.object({
  street: optionalText,
  city: optionalText,
  region: optionalText,
  postalCode: optionalText,
  country: optionalText,
});

export const revenueRow = z
  .object({ key: optionalText, label: z.string(), orders: z.int(), revenue: amount })
  .meta({ id: 'RevenueRow' });

export function listOf(item: z.ZodType): z.ZodObject {
  return z.object({ items: z.array(item) });
}

export function pageOf(item: z.ZodType): z.ZodObject {
  return listOf(item).extend({ next: optionalText.describe('The `after` of the next page') });
}
