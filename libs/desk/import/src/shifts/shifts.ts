import { Fault, quote } from '../run/faults.js';
import type { Run } from '../run/run.js';
import { either, worded } from '../run/wording.js';
import type { Cell, GridRow } from '../sheets/grid.js';
import type { Sheet } from '../sheets/sheet.js';
import { groupByLength, lengthOf, type RowGroup } from './row-group.js';
import { LANDMARKS } from './shifted-columns.js';
import { DISTANCES, findRowShift } from './shifted-row.js';

const WINDOW_ROWS = 2000;
const WINDOW_CHARACTERS = 2_000_000;
const MIN_ROWS_ABOVE = 5;
const MAX_LINES_NAMED = 5;

const GO_ON = either('pass --shifted accept', 'choose to import them as they stand');

/**
 * Finds the cells that a spreadsheet has moved, since one was deleted or inserted. Such a row has as
 * many cells as the header, and its values may all be readable. Rows are judged among their
 * neighbours, so memory stays flat.
 */
export class Shifts {
  private earlier: readonly GridRow[] = [];
  private waiting: GridRow[] = [];
  private characters = 0;
  private rows = 0;
  private longest = 0;
  private hasShiftedColumns = false;
  /** For each column, how many rows leave it empty, and the line of the first. */
  private readonly gaps: { count: number; line: number }[] = [];
  private readonly odd = new Lines();
  private readonly accepted = new Lines();

  constructor(
    private readonly sheet: Sheet,
    private readonly run: Run,
  ) {}

  see(row: GridRow): void {
    this.rows++;
    for (let column = 0; column < this.sheet.width; column++) {
      const cell = row.cells[column] ?? '';
      if (cell === '') (this.gaps[column] ??= { count: 0, line: row.line }).count++;
      this.characters += typeof cell === 'string' ? cell.length + 1 : 1;
    }
    if (this.waiting.push(row) >= WINDOW_ROWS || this.characters > WINDOW_CHARACTERS) this.judge();
  }

  finish(): void {
    const latest = [...this.earlier, ...this.waiting];
    this.judge();
    const { file, width } = this.sheet;
    const note = (text: string): void => this.run.notes.add(text, file);
    if (this.rows > MIN_ROWS_ABOVE && !this.hasShiftedColumns) {
      this.checkLastRow(latest);
      if (this.longest < width) {
        note(
          `The last column, ${this.nameOf(width - 1)}, is empty in every row. If a column was deleted below its name, those after it have shifted.`,
        );
      }
    }
    if (this.odd.count > 0) {
      note(
        `If a cell was deleted from a row that ends earlier than the others, its values have shifted. Check ${this.odd}.`,
      );
    }
    if (this.accepted.count > 0) {
      note(`Cells that seem to have shifted were read as they stand: ${this.accepted}.`);
    }
  }

  private judge(): void {
    const { waiting } = this;
    if (waiting.length === 0) return;
    const groups = groupByLength([...this.earlier, ...waiting]);
    [this.earlier, this.waiting, this.characters] = [waiting, [], 0];
    const longest = Math.max(...groups.keys());
    this.longest = Math.max(this.longest, longest);
    if (this.longest < this.sheet.width && !this.hasShiftedColumns) {
      this.checkColumns(groups.get(longest) as RowGroup);
    }
    if (groups.size === 1 || this.hasShiftedColumns) return;
    for (const row of waiting) this.checkRow(row, groups);
  }

  private checkRow({ line, cells }: GridRow, groups: ReadonlyMap<number, RowGroup>): void {
    const shift = findRowShift({ line, cells }, groups);
    if (!shift) return;
    const { column, home, isEvident } = shift;
    // Values that moved only among columns that the desk does not use do no harm.
    if (!this.sheet.usesColumnFrom(Math.min(column, home))) return;
    if (!isEvident) return this.odd.add(line);
    const [way, edit] = home > column ? ['left', 'deleted'] : ['right', 'inserted'];
    this.report(
      line,
      column,
      `The cells of this row have shifted ${way}, as when one is ${edit} in a spreadsheet: ${quote(String(cells[column]))} looks like a value of ${this.nameOf(home)}.`,
    );
  }

  private checkColumns({ rows, length }: RowGroup): void {
    const { table, width, header } = this.sheet;
    const filled = (column: number): Cell[] =>
      rows.map(({ cells }) => cells[column] ?? '').filter((cell) => cell !== '');
    const numberColumns = table.numbers.map((name) => this.sheet.indexOf(name));
    for (const distance of DISTANCES.filter((each) => length + each <= width)) {
      const moved = table.columns
        .flatMap((name) => {
          const [test, home] = [LANDMARKS[name], this.sheet.indexOf(name)];
          const column = home - distance;
          if (!test || column < 0 || test(filled(home), true)) return [];
          return test(filled(column), numberColumns.includes(column)) ? [column] : [];
        })
        .sort((a, b) => a - b);
      if (moved[0] === undefined) continue;
      const signs = moved.map(
        (column) =>
          `${this.nameOf(column)} has values of ${this.nameOf(column + distance)}, such as ${quote(String(filled(column)[0]))}`,
      );
      this.hasShiftedColumns = true;
      return this.report(
        header.row.line,
        moved[0],
        `The columns below this header have shifted left, as when one is deleted in a spreadsheet and its name stays: ${signs.join('; ')}; and ${this.nameOf(width - 1)} is empty.`,
      );
    }
  }

  /** A column that moves up leaves a gap in the last row, and one that moves down adds a row. */
  private checkLastRow(latest: readonly GridRow[]): void {
    const row = latest.at(-1) as GridRow;
    const { file, width, table } = this.sheet;
    const columns = Array.from({ length: width }, (_, column) => column);
    const filled = columns.filter((column) => (row.cells[column] ?? '') !== '');
    const gap = this.gaps[lengthOf(row) - 1];
    if (filled.length === 1 && gap && this.sheet.uses(lengthOf(row) - 1)) {
      return this.report(
        row.line,
        lengthOf(row) - 1,
        `This row has a value only here, and the column has an empty cell on line ${gap.line}. Its cells have shifted down, as when one is inserted in a spreadsheet.`,
      );
    }
    const [column, second] = columns.filter((each) => this.gaps[each]?.line === row.line);
    if (column === undefined || second !== undefined || !this.sheet.uses(column)) return;
    const cause = `Only the last row has no ${this.nameOf(column)}. If a cell above it was deleted in a spreadsheet, that column has shifted up.`;
    const isNeeded = table.required.some(
      (name) => this.sheet.indexOf(name) === column && !table.mayBeEmpty.includes(name),
    );
    if (isNeeded) return this.report(row.line, column, cause);
    // Among records of several rows, one of a single row may well be unlike the rest.
    const keys = latest.map(({ cells }) => cells[this.sheet.indexOf(table.key)]);
    const continues = keys.map((key, index) => key === keys[index - 1]);
    if (continues.at(-1) || !continues.includes(true)) this.run.notes.add(cause, file);
  }

  private report(line: number, column: number, cause: string): void {
    const { faults, options } = this.run;
    const place = { file: this.sheet.file, line, column: this.nameOf(column) };
    if (options.shifted === 'accept') return this.accepted.add(line);
    const advice = worded`${cause} Put the cells back or, if they are right, ${GO_ON}.`;
    faults.add(new Fault(place, advice, 'shifted'));
  }

  private nameOf(column: number): string {
    return this.sheet.header.names[column] || String(column + 1);
  }
}

class Lines {
  count = 0;
  private readonly first: number[] = [];

  add(line: number): void {
    if (this.count++ < MAX_LINES_NAMED) this.first.push(line);
  }

  toString(): string {
    const more = this.count - this.first.length;
    return `line${this.count > 1 ? 's' : ''} ${this.first.join(', ')}${more > 0 ? ` and ${more} more` : ''}`;
  }
}
