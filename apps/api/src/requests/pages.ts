import { z } from 'zod';
import { id, text } from './fields.js';

export interface Page<T> {
  readonly items: readonly T[];
  /** Pass it as `after` for the next page. Null on the last one. */
  readonly next: string | null;
}

export const limit = z.coerce.number().int().min(1).max(100).default(25);

/** The `after` parameter: the sort key of the last item of a page, in a form that fits a URL. */
export function cursor<Key>(key: z.ZodType<Key>): z.ZodType<Key | undefined> {
  return z
    .string()
    .transform((token, context) => {
      const parsed = key.safeParse(decode(token));
      if (parsed.success) return parsed.data;
      context.addIssue('Must be the "next" value of an earlier page');
      return z.NEVER;
    })
    .optional();
}

/** The parameters of a list that is sorted by name. */
export const byName = z.strictObject({ limit, after: cursor(z.object({ name: text(1000), id })) });

/** Loads one item more than asked for, to learn whether another page follows. */
export async function page<T>(
  size: number,
  load: (limit: number) => Promise<readonly T[]>,
  keyOf: (item: T) => object,
): Promise<Page<T>> {
  const items = await load(size + 1);
  const last = items.length > size ? items[size - 1] : undefined;
  return { items: items.slice(0, size), next: last ? encode(keyOf(last)) : null };
}

function encode(key: object): string {
  return Buffer.from(JSON.stringify(key)).toString('base64url');
}

function decode(token: string): unknown {
  try {
    return JSON.parse(Buffer.from(token, 'base64url').toString());
  } catch {
    return undefined;
  }
}
