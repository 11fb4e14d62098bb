import { reading } from '../files/input-file.js';
import { Fault, quote } from '../run/faults.js';
import type { Run } from '../run/run.js';
import { either, LEAVE_IT_OUT, worded } from '../run/wording.js';
import { Shifts } from '../shifts/shifts.js';
import { customers, products, shippers } from '../tables/northwind.js';
import type { Table } from '../tables/table.js';
import { FloatNoise } from './float-noise.js';
import type { Grid, TopRow } from './grid.js';
import { Notation } from './notation.js';
import { recognise } from './recognise.js';
import { RowStore } from './row-store.js';
import { Sheet } from './sheet.js';

/** The share of checking that goes to reading the files. */
export const READING_SHARE = 0.6;

const NAMED_TABLES: readonly Table[] = [customers, products, shippers];

export interface Rows {
  readonly sheets: readonly Sheet[];
  /** Of customers, products and shippers. */
  readonly named: RowStore;
  /** Of orders and their lines. */
  readonly ordered: RowStore;
  readonly noise: FloatNoise;
}

/** Reads each grid once. Values are left as they are, since a later row may show what they mean. */
export async function readSheets(grids: readonly Grid[], run: Run): Promise<Rows> {
  const sheets: Sheet[] = [];
  const named = new RowStore(sheets, run.scratch);
  const ordered = new RowStore(sheets, run.scratch);
  const total = grids.reduce((sum, { size }) => sum + size, 1);
  let done = 0;

  async function read(grid: Grid): Promise<void> {
    const sheet = await openSheet(grid, run);
    if (!sheet) return;
    const index = sheets.push(sheet) - 1;
    const { table } = sheet;
    const store = NAMED_TABLES.includes(table) ? named : ordered;
    const key = table.columns.indexOf(table.key);
    const shifts = new Shifts(sheet, run);
    for await (const { rows, bytes } of grid.below(sheet.header.row)) {
      for (const row of rows) {
        if (sheet.isFiller(row) || run.skips(grid.name, row.line)) continue;
        sheet.checkNotHeader(row);
        run.rows++;
        const cells = run.faults.attempt(() => sheet.read(row));
        if (!cells) continue;
        store.add(index, cells[key] ?? '', row.line, cells);
        shifts.see(row);
      }
      await run.advance('checking', run.rows, (READING_SHARE * (done + bytes)) / total);
    }
    shifts.finish();
  }

  for (const grid of grids) {
    await reading(grid.name, () => read(grid)).catch(run.faults.absorb);
    done += grid.size;
  }
  const noise = new FloatNoise();
  Notation.settle(
    sheets.map(({ notation }) => notation),
    run,
    noise,
  );
  checkMapWasUsed(sheets, run);
  return { sheets, named, ordered, noise };
}

async function openSheet(grid: Grid, run: Run): Promise<Sheet | undefined> {
  const top = await grid.top();
  const known = recognise(grid, top, run);
  if (!known) return undefined;
  const { header, table } = known;
  const sheet = new Sheet(grid.name, header, table);
  const unused = header.unusedBy(table);
  if (unused.length > 0) run.notes.add(`Columns not used: ${unused.join(', ')}.`, grid.name);
  for (const row of top) {
    if (row.line < header.row.line && !sheet.isFiller(row)) checkAboveHeader(sheet, row, run);
  }
  return sheet;
}

function checkAboveHeader(sheet: Sheet, row: TopRow, run: Run): void {
  const { file, header } = sheet;
  if (row.delimiter !== header.row.delimiter || !sheet.looksLikeData(row)) {
    run.notes.add(`What stands above the header, on line ${header.row.line}, was not read.`, file);
  } else if (!run.skips(file, row.line)) {
    const cause = worded`This looks like data, but stands above the header on line ${header.row.line}. Move it down, or ${LEAVE_IT_OUT}.`;
    run.faults.add(new Fault({ file, line: row.line }, cause, 'skip'));
  }
}

// A mistyped name would leave an optional column unread.
function checkMapWasUsed(sheets: readonly Sheet[], run: Run): void {
  const [first] = sheets;
  for (const [column, name] of Object.entries(run.options.map ?? {})) {
    if (!first || sheets.some(({ header }) => header.mapped.includes(column))) continue;
    const place = { file: first.file, line: first.header.row.line, column };
    const cause = worded`${either('--map names', 'You named')} ${quote(name)}, which no file has.`;
    run.faults.add(new Fault(place, cause, 'map'));
  }
}
