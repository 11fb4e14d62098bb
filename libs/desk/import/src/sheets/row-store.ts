import { LimitFault, quote } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { ScratchFile } from '../scratch/scratch-file.js';
import { Spool } from '../scratch/spool.js';
import { readId } from '../values/ids.js';
import type { Cell } from './grid.js';
import { Row } from './row.js';
import type { Sheet } from './sheet.js';

// An order may be in a few overlapping files, and is then counted once.
const MAX_GROUP = 4 * IMPORT_LIMITS.linesPerOrder;

/** Rows on disk, which come back grouped by their table's key, whatever order they came in. */
export class RowStore {
  count = 0;
  private readonly spool: Spool;

  constructor(
    private readonly sheets: readonly Sheet[],
    scratch: ScratchFile,
  ) {
    this.spool = new Spool(scratch, 'sorted');
  }

  /** `sheet` is an index into the sheets. */
  add(sheet: number, key: Cell, line: number, cells: readonly Cell[]): void {
    // The count keeps a group's rows in the order of the files. JSON has no raw tab or line break.
    const sequence = (this.count++).toString(36).padStart(6, '0');
    const id = JSON.stringify(readId(key));
    this.spool.add(`${id}\t${sequence}\t${JSON.stringify([sheet, line, cells])}`);
  }

  *groups(): Generator<[Row, ...Row[]]> {
    let group: [Row, ...Row[]] | undefined;
    let prefix = '';
    for (const text of this.spool.lines()) {
      const row = this.parse(text);
      if (group && text.startsWith(prefix)) {
        if (group.push(row) > MAX_GROUP) throw tooManyLines(group[0]);
        continue;
      }
      if (group) yield group;
      group = [row];
      prefix = text.slice(0, text.indexOf('\t') + 1);
    }
    if (group) yield group;
  }

  private parse(text: string): Row {
    const json = text.slice(text.lastIndexOf('\t') + 1);
    const [index, line, cells] = JSON.parse(json) as [number, number, Cell[]];
    return new Row(this.sheets[index] as Sheet, line, cells);
  }
}

export function tooManyLines(row: Row): LimitFault {
  const { key } = row.sheet.table;
  return new LimitFault(
    row.place(key),
    `More than ${IMPORT_LIMITS.linesPerOrder} rows have ${quote(String(row.cell(key)))} here, which is the limit for one order.`,
  );
}
