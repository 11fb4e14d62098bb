import { CsvError, Parser, type Options } from 'csv-parse';
import { Fault } from '../run/faults.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import { tidy, type GridRow, type TopRow } from '../sheets/grid.js';

export const DIALECT = {
  record_delimiter: '\n',
  relax_column_count: true,
  // As in 7" SINGLE.
  relax_quotes: true,
  trim: true,
} satisfies Options;

/** Parses the text below a header into rows that know their line. */
export class RowParser extends Parser {
  readonly rows: GridRow[] = [];
  private line: number;
  private charactersInRow = 0;

  constructor(
    private readonly file: string,
    private readonly header: TopRow,
  ) {
    super({ ...DIALECT, delimiter: header.delimiter });
    this.line = header.line + 1;
    // `feed` gets the error too.
    this.on('error', () => undefined);
  }

  // A stream drops the records that it holds when it fails, and `on_record` doubles the time.
  override push(cells: string[] | null): boolean {
    if (cells === null) return super.push(null);
    this.rows.push({ line: this.line, cells: cells.map(tidy) });
    this.line++;
    for (const cell of cells) if (cell.includes('\n')) this.line += cell.split('\n').length - 1;
    this.charactersInRow = 0;
    return true;
  }

  /** Takes the next piece, or `undefined` at the end. Nothing can be read after a fault. */
  async feed(text: string | undefined): Promise<Fault | undefined> {
    const { file, header } = this;
    if (this.charactersInRow > IMPORT_LIMITS.rowBytes) {
      return new Fault(
        { file, line: this.line },
        `This row has more than ${IMPORT_LIMITS.rowBytes / 1e6} MB. Look for a quote that opens and never closes.`,
      );
    }
    this.charactersInRow += text?.length ?? 0;
    const error = await new Promise((done: (error?: unknown) => void) =>
      text === undefined ? this.end(done) : this.write(text, done),
    );
    if (!error) return undefined;
    if (!(error instanceof CsvError)) throw error;
    return new Fault(
      { file, line: this.line, column: header.cells[Number(error['column'])]?.toString() },
      error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? 'A quote opens here and never closes.'
        : 'A quote is out of place. Put the whole value in quotes, and double each quote inside it.',
    );
  }
}
