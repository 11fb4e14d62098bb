import type { QueryResult } from '@ambit/core/internal';
import type { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import { OWN_PARSERS, type TypeParsers } from '../values/parsers.js';

/** One statement of a pipeline. Its values are already text, so sending it cannot fail half way. */
export interface Step {
  readonly text: string;
  readonly values?: readonly (string | null)[];
  /** Its text recurs and the types of its results never change, so it may stay prepared. */
  readonly reuse?: boolean;
  /** Asks for the names and types of its columns, as for the application's own SQL. */
  readonly describe?: boolean;
  /** Parsers for its reply, in place of the client's. */
  readonly types?: TypeParsers | undefined;
  /** Has the server send the replies so far before it goes on. */
  readonly flush?: boolean;
  /** The connection added it, and the sender sees neither it nor its reply. */
  readonly hidden?: boolean;
  /** TypeORM's query runner has told the data source's logger of it. */
  readonly isLogged?: boolean;
  /** Gets each row as it arrives, in place of the reply. */
  each?(row: (string | null)[]): void;
  take?(reply: Reply): void;
  /** The meaning of a failure, where this statement knows it better than its code says. */
  explain?(error: pg.DatabaseError): AmbitError | undefined;
}

export interface Reply {
  /** Such as `UPDATE 3`. */
  readonly tag: string;
  readonly rows: readonly (string | null)[][];
  readonly columns: readonly pg.FieldDef[];
  /** The parsers of its step, or else of the client that it came to. */
  readonly types?: TypeParsers;
}

/** With an `error`, the step after the last reply failed, and the server skipped the rest. */
export interface Answer {
  readonly replies: readonly Reply[];
  readonly error: Error | undefined;
}

/** A described reply, as `pg` would give it. */
export function toResult({ tag, rows, columns, types = OWN_PARSERS }: Reply): QueryResult {
  const parsers = columns.map(({ dataTypeID }) => types.getTypeParser(dataTypeID, 'text'));
  const blank = Object.fromEntries(columns.map(({ name }) => [name, null]));
  const count = /\d+$/.exec(tag)?.[0];
  return {
    command: tag.split(' ')[0] ?? '',
    rowCount: count === undefined ? null : Number(count),
    rows: rows.map((row) => {
      const record: Record<string, unknown> = { ...blank };
      for (let index = 0; index < columns.length; index++) {
        const text = row[index];
        record[(columns[index] as pg.FieldDef).name] = text == null ? null : parsers[index]?.(text);
      }
      return record;
    }),
  };
}
