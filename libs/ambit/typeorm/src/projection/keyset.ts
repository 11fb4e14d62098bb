import { createHash } from 'node:crypto';
import { at, invalidCursor } from '@ambit/core/internal';
import type { AmbitError } from 'ambit-uow';
import { allOf, anyOf, type Statement } from '../specification/statement.js';
import type { Sort } from './select-sql.js';

/** The text of each sort value of one row. */
export type Position = readonly (string | null)[];

const MAX_CURSOR_LENGTH = 16_384;
const UNREADABLE = ['22P02', '22003', '22007', '22008', '22009'];

/** The condition on the rows that come after a position. */
export function afterSql(order: readonly Sort[], position: Position, statement: Statement): string {
  const bound = position.map((text) => (text === null ? null : statement.bind(text)));
  const { descending } = at(order, 0);
  const uniform = order.every((sort) => sort.descending === descending && !sort.value.nullable);
  if (uniform && !bound.includes(null)) {
    const values = order.map(({ value }) => value.sql);
    return `(${values.join(', ')}) ${descending ? '<' : '>'} (${bound.join(', ')})`;
  }
  const ties = order.map(
    ({ value }, n) => `${value.sql} ${bound[n] ? `= ${bound[n]}` : 'is null'}`,
  );
  const ways = order.map((sort, n) => allOf([...ties.slice(0, n), beyond(sort, at(bound, n))]));
  // The bound on the first value is implied, but only in this form can an index use it.
  const first = at(order, 0).value;
  const start =
    bound[0] && !first.nullable && `${first.sql} ${descending ? '<=' : '>='} ${bound[0]}`;
  return allOf([...(start ? [start] : []), anyOf(ways)]);
}

/** @param sorting Names the order, so that a cursor of another is refused. */
export function cursorOf(position: Position, sorting: string): string {
  const text = JSON.stringify(position);
  return Buffer.from(digest(sorting, text) + text).toString('base64url');
}

export function positionOf(cursor: unknown, sorting: string, length: number): Position {
  if (typeof cursor !== 'string' || cursor.length > MAX_CURSOR_LENGTH) throw badCursor();
  const decoded = Buffer.from(cursor, 'base64url').toString();
  const text = decoded.slice(decoded.indexOf('['));
  if (decoded !== digest(sorting, text) + text) throw badCursor();
  let position: unknown;
  try {
    position = JSON.parse(text);
  } catch (cause) {
    throw badCursor(cause);
  }
  const isText = (value: unknown): boolean =>
    value === null || (typeof value === 'string' && !value.includes('\0'));
  if (
    Array.isArray(position) &&
    length > 0 &&
    position.length === length &&
    position.every(isText)
  ) {
    return position as Position;
  }
  throw badCursor();
}

/** Blames the cursor for a value that the server could not read as its type. */
export function blameCursor(error: unknown): never {
  throw UNREADABLE.includes((error as AmbitError).sqlState ?? '') ? badCursor(error) : error;
}

function beyond({ value, descending }: Sort, bound: string | null): string {
  if (bound === null) return descending ? `${value.sql} is not null` : 'false';
  if (descending) return `${value.sql} < ${bound}`;
  return anyOf([`${value.sql} > ${bound}`, ...(value.nullable ? [`${value.sql} is null`] : [])]);
}

// It tells a damaged cursor from a whole one. It is no signature: the values are only parameters.
function digest(sorting: string, text: string): string {
  return createHash('sha256').update(sorting).update(text).digest('base64url').slice(0, 8);
}

function badCursor(cause?: unknown): Error {
  return invalidCursor(
    'after',
    'is not a cursor of this projection and order. Give the `next` of the page before, or start again with none.',
    cause,
  );
}
