import { z } from 'zod';

const MAX_PAGE_SIZE = 100;

/** Text that PostgreSQL stores as it is, which rules out NUL and half of a surrogate pair. */
export function text(maxLength: number, minLength = 1): z.ZodString {
  return z
    .string()
    .min(minLength)
    .max(maxLength)
    .refine((value) => !/[\0\p{Surrogate}]/u.test(value), 'Must be Unicode text without NUL');
}

export const name = text(200).refine((value) => value.trim() !== '', 'Must not be blank');

// A form sends an empty field as empty text.
export const detail = (maxLength: number): z.ZodType<string | null | undefined> =>
  text(maxLength, 0)
    .nullable()
    .transform((value) => value || null)
    .optional();

const idText = text(64).refine((value) => value !== '.' && value !== '..', 'Must not be . or ..');

function asText(value: unknown): unknown {
  return Number.isSafeInteger(value) ? String(value) : value;
}

/** Ids are trimmed text. One that looks like a whole number may be sent as one. A URL cannot hold `..`. */
export const id = z.preprocess(
  (value) => (typeof value === 'string' ? value.trim() : asText(value)),
  idText,
);

/** A product's id, with any spaces around it. `ProductCodes` finds the product that it means. */
export const productCode = z.preprocess(asText, idText);

/** Decimal text. A JSON number is read as the digits that it was written with. */
export const decimal = z.preprocess(
  (value) => (typeof value === 'number' ? String(value) : value),
  text(20),
);

export const exactDecimal = decimal.refine(
  (value) => /^-?\d+(\.\d+)?$/.test(value),
  'Must be a decimal such as 12.50',
);

/** Text to look for. An empty one matches everything. */
export const searchText = text(200, 0).optional();

export const flag = z.enum(['true', 'false']).transform((value) => value === 'true');

export const day = z.iso.date().refine((value) => !value.startsWith('0000'), 'There is no year 0');

/** A moment with its offset from UTC, such as `2024-03-01T09:00:00Z`. */
export const instant = z.iso
  .datetime({ offset: true })
  .refine((value) => !value.startsWith('0000'), 'There is no year 0')
  .refine((value) => !/\.\d{3}0*[1-9]/.test(value), 'Must be in whole milliseconds')
  .transform((value) => new Date(value));

export const period = { from: day.optional(), to: day.optional() };

export const limit = z.coerce.number().int().min(1).max(MAX_PAGE_SIZE).default(25);

export const paging = {
  limit,
  after: text(8000).describe('The `next` of the page before').optional(),
};
