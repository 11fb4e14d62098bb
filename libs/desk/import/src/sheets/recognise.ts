import { Fault, quote } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { Run } from '../run/run.js';
import { either, LEAVE_IT_OUT, worded } from '../run/wording.js';
import type { Table } from '../tables/table.js';
import { TABLES, UNUSED_TABLES } from '../tables/tables.js';
import { columnKey, type Grid, type TopRow } from './grid.js';
import { Header } from './header.js';

const MAX_CELLS_IN_PROSE = 2;
const WITH_MAP = either(' with --map', '');

export interface Recognised {
  readonly header: Header;
  readonly table: Table;
}

/** Knows a grid by its header, whatever its name. One that the desk has no use for gets a note. */
export function recognise(grid: Grid, top: readonly TopRow[], run: Run): Recognised | undefined {
  const file = grid.name;
  let nearest: (Recognised & { missing: string[]; present: number }) | undefined;
  for (const row of top) {
    if (row.cells.length > IMPORT_LIMITS.columns) {
      const cause = `A table has at most ${IMPORT_LIMITS.columns} columns.`;
      throw new Fault({ file, line: row.line }, cause);
    }
    const header = new Header(row, run.options.map);
    const fits = TABLES.map((table) => ({ header, table, ...header.fit(table) }));
    const [match, second] = fits.filter(({ missing, present }) => !missing.length && present > 1);
    if (match && second) {
      throw new Fault(
        { file, line: row.line },
        worded`The header has the columns of both ${match.table.name} and ${second.table.name}. Give each table its own file, or name the columns of invoice lines${WITH_MAP}.`,
        'map',
      );
    }
    if (match) return match;

    const unused = unusedTable(row);
    if (unused) return void run.notes.add(`Not used, since the desk keeps no ${unused}.`, file);
    for (const fit of fits) {
      if (fit.present >= fit.missing.length && fit.present > (nearest?.present ?? 0)) nearest = fit;
    }
  }
  if (nearest) throw lacking(file, nearest, nearest.missing);

  const filled = top.map(({ cells }) => cells.filter((cell) => cell !== '').length);
  if (grid.kind === 'worksheet' && filled.every((count) => count <= MAX_CELLS_IN_PROSE)) {
    if (top.length === 0) return undefined;
    if (top.length <= IMPORT_LIMITS.linesAboveHeader) {
      return void run.notes.add('Not used, since this sheet holds no table.', file);
    }
  }
  if (filled.every((count) => count === 0)) {
    throw new Fault(
      { file },
      worded`The file is empty. Export it again, or ${LEAVE_IT_OUT}.`,
      'skip',
    );
  }
  const known = TABLES.map(({ name, required }) => `${name} (${required.join(', ')})`);
  throw new Fault(
    { file, line: 1 },
    worded`No known header is in the first ${IMPORT_LIMITS.linesAboveHeader + 1} lines. Name the columns${WITH_MAP}, or ${either('leave the file out with --skip', 'leave the file out')}. The tables are ${known.join('; ')}.`,
    'map',
  );
}

function unusedTable({ cells }: TopRow): string | undefined {
  const keys = new Set(cells.map(columnKey));
  const has = (column: string): boolean => keys.has(columnKey(column));
  // A joined export of orders or products may carry the columns of an unused table too.
  if (TABLES.some(({ key }) => has(key))) return undefined;
  return Object.entries(UNUSED_TABLES).find(([, marks]) => marks.every(has))?.[0];
}

function lacking(file: string, { header, table }: Recognised, missing: string[]): Fault {
  const [column = ''] = missing;
  const others = header.unusedBy(table);
  const pass = either('pass --map', 'give the column name');
  const names = others.map((name) => quote(name)).join(', ');
  const rename = names && worded` If it is one of ${names}, ${pass} "${column}=<that name>".`;
  const excuse = table.mayBeEmpty.includes(column)
    ? worded` If the file has no such column, ${pass} ${column}=.`
    : '';
  return new Fault(
    { file, line: header.row.line, column },
    worded`This looks like the header of ${table.name}, but it lacks ${missing.join(', ')}.${rename}${excuse}`,
    'map',
  );
}
