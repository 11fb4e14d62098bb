import type { ZipEntry } from '../files/zip.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import { tidy, type Cell, type Grid, type GridRow } from '../sheets/grid.js';
import { fromSerial } from '../values/dates.js';
import { RichText, visitInPieces, type Attributes, type XmlVisitor } from './xml.js';

const DAYS_FROM_1900_TO_1904 = 1462;

/** What the cells of every sheet refer to. */
export interface Workbook {
  readonly texts: readonly string[];
  readonly dateStyles: readonly boolean[];
  readonly from1904: boolean;
}

export function worksheetGrid(name: string, entry: ZipEntry, workbook: Workbook): Grid {
  async function* below(after: number): AsyncGenerator<{ rows: GridRow[]; bytes: number }> {
    const reader = new RowReader(workbook);
    for await (const bytes of visitInPieces(entry, reader)) {
      yield { rows: reader.rows.splice(0).filter(({ line }) => line > after), bytes };
    }
  }

  async function top(): Promise<GridRow[]> {
    const first: GridRow[] = [];
    for await (const { rows } of below(0)) {
      if (first.push(...rows) > IMPORT_LIMITS.linesAboveHeader) break;
    }
    return first.slice(0, IMPORT_LIMITS.linesAboveHeader + 1);
  }

  return { name, kind: 'worksheet', size: entry.size, top, below: ({ line }) => below(line) };
}

class RowReader implements XmlVisitor {
  readonly rows: GridRow[] = [];
  private readonly rich = new RichText();
  private line = 0;
  private column = 0;
  private cells: Cell[] = [];
  private attributes: Attributes = {};
  private value: string | undefined;
  private hasFormula = false;

  constructor(private readonly workbook: Workbook) {}

  open(tag: string, attributes: Attributes): void {
    if (tag === 'row') {
      this.line = Number(attributes['r'] ?? this.line + 1);
      this.column = -1;
      this.cells = [];
    } else if (tag === 'c') {
      // Empty cells are not stored, so only its reference says where a cell stands.
      this.column = attributes['r'] ? columnOf(attributes['r']) : this.column + 1;
      this.attributes = attributes;
      this.value = undefined;
      this.hasFormula = false;
    } else this.rich.open(tag);
  }

  close(tag: string, text: string): void {
    if (tag === 'v') this.value = text;
    else if (tag === 'f') this.hasFormula = true;
    else if (tag === 'c') this.put(this.cell());
    else if (tag !== 'row') this.rich.close(tag, text);
    else if (this.cells.length > 0) this.rows.push({ line: this.line, cells: this.cells });
  }

  private put(cell: Cell): void {
    if (cell === '') return;
    // One cell past the limit is enough to have the row refused.
    const column = Math.min(this.column, IMPORT_LIMITS.columns);
    while (this.cells.length < column) this.cells.push('');
    this.cells[column] = cell;
  }

  private cell(): Cell {
    const { value, workbook } = this;
    const { t: type = 'n', s: style = '0' } = this.attributes;
    if (type === 'inlineStr') return tidy(this.rich.take());
    if (!value) return this.hasFormula && type !== 'str' ? '#UNCALCULATED!' : '';
    if (type === 'b') return value === '1' ? 'TRUE' : 'FALSE';
    if (type === 's') {
      const text = workbook.texts[Number(value)];
      if (text === undefined) throw new Error(`row ${this.line} refers to a text that is missing`);
      return text;
    }
    if (type !== 'n' || !Number.isFinite(Number(value))) return tidy(value);
    // A spreadsheet shows 15 digits, and stores 2.55 as 2.5499999999999998.
    const number = Number(Number(value).toPrecision(15));
    if (!workbook.dateStyles[Number(style)]) return number;
    const date = fromSerial(number + (workbook.from1904 ? DAYS_FROM_1900_TO_1904 : 0));
    return date === undefined ? number : new Date(date).toISOString();
  }
}

function columnOf(reference: string): number {
  let column = 0;
  for (let index = 0; reference.charCodeAt(index) >= 65; index++) {
    column = column * 26 + reference.charCodeAt(index) - 64;
  }
  if (column === 0) throw new Error(`there is no cell ${reference}`);
  return column - 1;
}
