import { textForm } from './text-form.js';

type Cells = (string | null)[];

// Their casts to text give what the server prints, only later.
const NEED_NO_CAST = new Set(['int2', 'int4', 'int8', 'numeric', 'uuid', 'timestamptz']);
const ESCAPE = /["\\](.)/gs;
const QUOTE = 34;
const SHORTEST_VIEW = 13;

/**
 * SQL for several values as one text, in PostgreSQL's form for a record: `(1,"a b",)`. Both ends
 * handle that in about half the time of JSON, and no number passes through a float.
 */
export function recordSql(values: readonly { type: string; sql: string }[]): string {
  const parts = values.map(({ type, sql }) => (NEED_NO_CAST.has(type) ? sql : textForm(type, sql)));
  return `row(${parts.join(', ')})::text`;
}

/** The rows in a text of records that follow one another, each of `width` values. */
export function readRecords(records: string | null | undefined, width: number): Cells[] {
  const [text, rows]: [string, Cells[]] = [records ?? '', []];
  // `end` is at the bracket or the comma before a value.
  for (let end = 0; end < text.length; end++) {
    const row = new Array<string | null>(width);
    for (let n = 0; n < width; n++) {
      const start = end + 1;
      const isQuoted = text.charCodeAt(start) === QUOTE;
      end = isQuoted ? endOfQuoted(text, start) : text.indexOf(n < width - 1 ? ',' : ')', start);
      if (end < start) throw new TypeError(`A record from the server lacks value ${n + 1}.`);
      if (isQuoted) row[n] = copyOf(text.slice(start + 1, end - 1).replace(ESCAPE, '$1'));
      else row[n] = end === start ? null : copyOf(text.slice(start, end));
    }
    rows.push(row);
  }
  return rows;
}

/** Inside quotes, the server doubles each quote and each backslash. */
function endOfQuoted(text: string, start: number): number {
  let end = start;
  do end = text.indexOf('"', end + 1) + 1;
  while (end > 0 && text.charCodeAt(end) === QUOTE);
  return end;
}

// V8 makes a longer slice a view, and one value that is kept would keep the whole reply alive.
function copyOf(slice: string): string {
  return slice.length < SHORTEST_VIEW ? slice : ` ${slice}`.slice(1);
}
