import { checkOptionNames, invalidCursor, invalidQuery, show } from '@ambit/core/internal';

const MAX_LIMIT = 1_000;

/** The ids of Ambit's own tables, which are `bigint`s. */
export function isRowId(id: unknown): id is string {
  return typeof id === 'string' && /^\d{1,18}$/.test(id);
}

/** The checked size of a page, and the id of the last row of the page before it. */
export function pageOf<Cursor extends string>(
  page: { readonly limit?: number } & { readonly [name in Cursor]?: string | undefined },
  name: Cursor,
  otherOptions: readonly string[] = [],
): { limit: number; cursor: string | null } {
  checkOptionNames(page, ['limit', name, ...otherOptions]);
  const { limit = 100, [name]: cursor } = page;
  if (!Number.isInteger(limit) || limit < 1 || limit > MAX_LIMIT) {
    throw invalidQuery(
      `\`limit\` must be a whole number from 1 to ${MAX_LIMIT}, not ${show(limit)}.`,
    );
  }
  if (cursor !== undefined && !isRowId(cursor)) {
    throw invalidCursor(name, `must be an id from an earlier page, not ${show(cursor)}.`);
  }
  return { limit, cursor: cursor ?? null };
}
