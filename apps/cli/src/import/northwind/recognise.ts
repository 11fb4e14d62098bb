import { columnKey, possibleHeaders, type Header } from '../csv/table.js';
import { Fault } from '../faults.js';
import { UNUSED_TABLES, type Table } from './tables.js';

/** Knows a file by its header, whatever its name. A table that is not used comes back as a name. */
export function recognise<T extends Table<unknown>>(
  file: string,
  text: string,
  tables: readonly T[],
): { header: Header; table: T } | string {
  if (text.trim() === '') throw new Fault({ file }, 'The file is empty.');
  let nearest: { header: Header; table: T; missing: string[]; present: number } | undefined;
  for (const header of possibleHeaders(text)) {
    const keys = new Set(header.names.map(columnKey));
    const has = (column: string): boolean => keys.has(columnKey(column));
    const [table, second] = tables.filter(({ required }) => required.every(has));
    if (table && second) {
      throw new Fault(
        { file, line: header.line },
        `The header has the columns of both ${table.name} and ${second.name}. Give each table its own file.`,
      );
    }
    if (table) return { header, table };

    // A joined export of orders or products may carry the columns of an unused table too.
    const unused = Object.entries(UNUSED_TABLES).find(([, marks]) => marks.every(has));
    if (unused && !tables.some(({ key }) => key.some(has))) return unused[0];

    for (const each of tables) {
      const missing = each.required.filter((column) => !has(column));
      const present = each.required.length - missing.length;
      if (present >= missing.length && present > (nearest?.present ?? 0)) {
        nearest = { header, table: each, missing, present };
      }
    }
  }
  if (nearest) {
    throw new Fault(
      { file, line: nearest.header.line },
      `This looks like the header of ${nearest.table.name}, but it lacks ${nearest.missing.join(', ')}.`,
    );
  }
  const known = tables.map(({ name, required }) => `${name} (${required.join(', ')})`);
  throw new Fault(
    { file, line: 1 },
    `No known header was found. The tables are ${known.join('; ')}.`,
  );
}
