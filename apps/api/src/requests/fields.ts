import { z } from 'zod';

/** Text that PostgreSQL stores as it is, which rules out NUL and half of a surrogate pair. */
export function text(maxLength: number): z.ZodString {
  return z
    .string()
    .min(1)
    .max(maxLength)
    .refine((value) => !/[\0\p{Surrogate}]/u.test(value), 'Must be Unicode text without NUL');
}

/** Ids are text. One that looks like a whole number may be sent as one. */
export const id = z.preprocess(
  (value) => (Number.isSafeInteger(value) ? String(value) : value),
  text(64),
);
