import { CsvError, parse } from 'csv-parse/sync';
import { Fault } from '../faults.js';

const DELIMITERS = [',', ';', '\t', '|'];
const MAX_LINES_ABOVE_HEADER = 20;

export interface Header {
  readonly line: number;
  readonly delimiter: string;
  /** The names as the file spells them. */
  readonly names: readonly string[];
}

export interface CsvRecord {
  /** The line that it starts on. */
  readonly line: number;
  readonly cells: readonly string[];
}

/** A column's name without its case, spaces and punctuation, so `Order ID` is `orderID`. */
export function columnKey(name: string): string {
  return name.toLowerCase().replace(/[^\p{L}\p{N}]/gu, '');
}

/** Each way to read one of the first lines as a header, from the top. */
export function* possibleHeaders(text: string): Generator<Header> {
  for (const [index, line] of text.split('\n', MAX_LINES_ABOVE_HEADER + 1).entries()) {
    for (const delimiter of DELIMITERS.filter((each) => line.includes(each))) {
      const [names] = parse(line, { delimiter, trim: true, skip_records_with_error: true });
      if (names) yield { line: index + 1, delimiter, names };
    }
  }
}

/** The records below the header, without the empty ones and without repeats of the header. */
export function readRecords(file: string, text: string, header: Header): CsvRecord[] {
  const body = text.split('\n').slice(header.line).join('\n');
  const records: CsvRecord[] = [];
  let line = header.line + 1;
  try {
    parse(body, {
      delimiter: header.delimiter,
      record_delimiter: '\n',
      relax_column_count: true,
      trim: true,
      on_record: (raw: string[], { lines }) => {
        const cells = raw.map((cell) => cell.trim());
        const repeatsHeader = header.names.every((name, index) => name === cells[index]);
        if (!repeatsHeader && cells.some(Boolean)) records.push({ line, cells });
        line = header.line + lines + 1;
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    throw new Fault(
      { file, line, column: header.names[Number(error['column'])] },
      error.code === 'CSV_QUOTE_NOT_CLOSED'
        ? 'A quote opens here and never closes.'
        : 'A quote is out of place. Put the whole value in quotes, and double each quote inside it.',
    );
  }
  return records;
}
