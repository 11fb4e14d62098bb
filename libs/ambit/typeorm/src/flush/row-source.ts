import type { Row } from '@ambit/core/internal';
import { arrayParameter, columnsOf, isSmall } from '../schema/key-match.js';
import type { StoredColumn } from '../schema/stored-table.js';

const MOST_LISTED = 4;
// An array of arrays would be flattened, and some types have another separator than the comma.
const SCALARS = /^(int[248]|float[48]|numeric|bool|uuid|date|timestamp(tz)?)$/;

/**
 * How rows reach a statement. A very few are listed, a parameter for each value, which spares the
 * server the set-up of `unnest`. More go as an array for each column.
 */
export type Size = number | 'small' | 'large';

export function sizeOf(count: number): Size {
  if (count <= MOST_LISTED) return count;
  return isSmall(count) ? 'small' : 'large';
}

/** The rows of the first parameters, as `u`, with the text columns `c0`, `c1`… and the position `n`. */
export function rowsSql(width: number, size: Size): string {
  const columns = [...Array(width).keys()];
  const alias = `u (${columns.map((n) => `c${n}`).join(', ')}, n)`;
  if (typeof size === 'string') {
    const arrays = columns.map((n) => arrayParameter(n + 1, size === 'small'));
    return `unnest(${arrays.join(', ')}) with ordinality ${alias}`;
  }
  const rows = [...Array(size).keys()].map(
    (row) => `(${columns.map((n) => `$${n * size + row + 1}::text`).join(', ')}, ${row + 1})`,
  );
  return `(values ${rows.join(', ')}) ${alias}`;
}

/** As `rowsSql` for many rows, with no position. The server then need not store them first. */
export function streamedRowsSql(columns: readonly StoredColumn[]): string {
  const arrays = columns.map(({ type, cast }, n) =>
    arrayParameter(n + 1, false, SCALARS.test(type) ? cast : 'text'),
  );
  return `(select ${arrays.map((array, n) => `unnest(${array}) as c${n}`).join(', ')}) u`;
}

/** The number of the first parameter that `rowsSql` does not use. */
export function parameterAfter(width: number, size: Size): number {
  return (typeof size === 'string' ? width : width * size) + 1;
}

/** The parameters for these fields of the rows. */
export function rowValues(
  rows: readonly Readonly<Row>[],
  fields: readonly number[],
): (string | null)[] {
  if (rows.length > MOST_LISTED) return columnsOf(rows, fields);
  const values: (string | null)[] = [];
  for (const field of fields) for (const row of rows) values.push(row[field] ?? null);
  return values;
}
