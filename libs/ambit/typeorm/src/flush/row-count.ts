import type pg from 'pg';

const MARK = 'ambit: only these rows were found ';

/**
 * Selects `result` from `found`, or raises unless that has as many rows as the parameter says.
 * It must fail on the server, since `COMMIT` is already on its way.
 * @param positions SQL for an array of the positions that were found, from 1.
 */
export function allOrRaise(parameter: number, result: string, positions: string): string {
  const raise = `('${MARK}' || coalesce(${positions}, '{}')::text)::int4::text`;
  return `select case when count(*) = $${parameter}::int4 then ${result} else ${raise} end from found`;
}

/** The index of the first row that was not found, if `allOrRaise` raised this error. */
export function firstMissing({ code, message }: pg.DatabaseError): number | undefined {
  const start = code === '22P02' ? message.indexOf(`${MARK}{`) : -1;
  if (start < 0) return undefined;
  const found = new Set(
    message.slice(start + MARK.length + 1, message.indexOf('}', start)).split(','),
  );
  let index = 0;
  while (found.has(String(index + 1))) index++;
  return index;
}
