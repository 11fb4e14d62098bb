import type { SqlStatement } from '@ambit/core/internal';
import type { Payload } from '../messages/envelope.js';
import type { Query } from '../plugin/direct-sql.js';

/** Whether a message has been handled, is next, or must wait for an earlier one. */
export type Turn = 'done' | 'now' | 'later';

export async function turnOf(query: Query, { envelope, place }: Payload): Promise<Turn> {
  const [row] = await query(
    `select exists (select from ambit.inbox where id = $1) as seen,
       coalesce((select handled from ambit.inbox_streams where stream = $2), 0)::text as handled`,
    [envelope.id, place?.stream ?? null],
  );
  const { seen, handled } = row as { seen: boolean; handled: string };
  if (seen || (place && place.position <= Number(handled))) return 'done';
  return place && place.position > Number(handled) + 1 ? 'later' : 'now';
}

/** What a message's unit writes first. The plain insert aborts the unit of a duplicate. */
export function inboxStatements({ envelope, place }: Payload, keepFor: number): SqlStatement[] {
  const seen = {
    text: "insert into ambit.inbox (id, expires_at) values ($1, now() + $2::float8 * interval '1 ms')",
    values: [envelope.id, keepFor],
  };
  if (!place) return [seen];
  return [seen, { text: advance('values ($1, $2)'), values: [place.stream, place.position] }];
}

/** SQL that marks as handled the streams and positions that `rows` gives. */
export function advance(rows: string): string {
  return `insert into ambit.inbox_streams as known (stream, handled) ${rows}
    on conflict (stream) do update set handled = greatest(known.handled, excluded.handled)`;
}
