import { parse } from 'csv-parse/sync';
import type { InputFile } from '../files/input-file.js';
import { IMPORT_LIMITS } from '../run/limits.js';
import type { Run } from '../run/run.js';
import { tidy, type Grid, type GridRow, type TopRow } from '../sheets/grid.js';
import { decode, findEncoding } from './decode.js';
import { DIALECT, RowParser } from './row-parser.js';

const DELIMITERS = [',', ';', '\t', '|'];

/** A text file whose cells are parted by commas, semicolons, tabs or bars. */
export async function csvGrid(file: InputFile, run: Run): Promise<Grid> {
  const encoding = await findEncoding(file, run);
  return {
    name: file.name,
    kind: 'text',
    size: file.size,
    top: () => topRows(file, encoding),
    below: (header) => rowsBelow(file, encoding, header),
  };
}

async function topRows(file: InputFile, encoding: string): Promise<TopRow[]> {
  const count = IMPORT_LIMITS.linesAboveHeader + 1;
  let start = '';
  for await (const { text } of decode(file, encoding)) {
    start += text;
    if (start.length > IMPORT_LIMITS.rowBytes || start.split('\n', count + 1).length > count) break;
  }
  return start.split('\n', count).flatMap((text, index): TopRow[] => {
    const line = index + 1;
    const delimiters = DELIMITERS.filter((each) => text.includes(each));
    if (delimiters.length === 0) return [{ line, cells: [tidy(text)] }];
    return delimiters.map((delimiter) => {
      const [cells = [text]] = parse(text, {
        ...DIALECT,
        delimiter,
        skip_records_with_error: true,
      });
      return { line, delimiter, cells: cells.map(tidy) };
    });
  });
}

async function* rowsBelow(
  file: InputFile,
  encoding: string,
  header: TopRow,
): AsyncGenerator<{ rows: GridRow[]; bytes: number }> {
  const parser = new RowParser(file.name, header);
  let above = header.line;
  for await (const { text, bytes } of decode(file, encoding)) {
    let start = 0;
    for (let end; above > 0 && (end = text.indexOf('\n', start)) >= 0; above--) start = end + 1;
    const fault = above === 0 ? await parser.feed(text.slice(start)) : undefined;
    yield { rows: parser.rows.splice(0), bytes };
    if (fault) throw fault;
  }
  const fault = await parser.feed(undefined);
  yield { rows: parser.rows, bytes: file.size };
  if (fault) throw fault;
}
