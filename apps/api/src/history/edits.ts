import type { QueryBus } from '@nestjs/cqrs';
import { z } from 'zod';
import type { EditPage } from '@desk/contracts';
import { GetUserNames } from '@desk/identity/application';
import { optionalText, pageOf, time } from '../reference/shapes.js';
import { paging } from '../requests/fields.js';

export const editSearch = z.strictObject(paging);

export const edits = pageOf(
  z.object({
    at: time,
    user: optionalText,
    command: optionalText,
    changes: z.array(
      z.object({
        kind: z.enum(['insert', 'update', 'delete']),
        line: z.int().nullable(),
        fields: z.record(z.string(), z.object({ from: z.unknown(), to: z.unknown() })),
      }),
    ),
  }),
);

export interface NamedEdits {
  readonly items: readonly object[];
  readonly next: string | null;
}

/** The edits, with each user's name in place of their id. */
export async function withUserNames(
  queries: QueryBus,
  { items, next }: EditPage,
): Promise<NamedEdits> {
  const names = await queries.execute(
    new GetUserNames(items.flatMap(({ userId }) => userId ?? [])),
  );
  return {
    items: items.map(({ userId, ...rest }) => ({ ...rest, user: names.get(userId ?? '') ?? null })),
    next,
  };
}
