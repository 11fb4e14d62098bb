import { AmbitError } from 'ambit-uow';
import type pg from 'pg';
import type { StoredTable } from '../schema/stored-table.js';

const MARK = 'ambit: only these rows were found ';

/**
 * Selects `result` from `found`, or raises unless that has as many rows as the parameter says.
 * It must fail on the server, since `COMMIT` is already on its way.
 * @param positions SQL for an array of the positions that were found, from 1.
 */
export function allOrRaise(
  parameter: number,
  result: string,
  positions: string,
  also = '',
): string {
  const raise = `('${MARK}' || coalesce(${positions}, '{}')::text)::int4::text`;
  return `select case when count(*) = $${parameter}::int4${also} then ${result} else ${raise} end from found`;
}

/** As `allOrRaise`, for rows with a position `n`. Where keys may repeat, none may be found twice. */
export function eachOnceOrRaise(table: StoredTable, parameter: number, result: string): string {
  const once = table.hasUniqueKey ? '' : ' and count(distinct n) = count(*)';
  return allOrRaise(parameter, result, 'array_agg(n)', once);
}

/** The index of the first row that was not found, if `allOrRaise` raised this error. */
export function firstMissing(error: pg.DatabaseError): number | undefined {
  const positions = positionsIn(error);
  if (!positions) return undefined;
  const found = new Set(positions);
  let index = 0;
  while (found.has(String(index + 1))) index++;
  return index;
}

/** The error for a statement that found two rows for one key. */
export function foundTwice(
  cause: pg.DatabaseError,
  { model, sql, catalog }: StoredTable,
): AmbitError | undefined {
  const positions = positionsIn(cause) ?? [];
  if (new Set(positions).size === positions.length) return undefined;
  return new AmbitError(
    'AMBIGUOUS_KEY',
    `Two rows of ${sql} have the key of one ${model.name}, so nothing was written. Map the table's whole key, or remove the duplicate.`,
    { cause, aggregate: model.name, table: catalog.name },
  );
}

function positionsIn({ code, message }: pg.DatabaseError): string[] | undefined {
  const start = code === '22P02' ? message.indexOf(`${MARK}{`) : -1;
  if (start < 0) return undefined;
  return message.slice(start + MARK.length + 1, message.indexOf('}', start)).split(',');
}
