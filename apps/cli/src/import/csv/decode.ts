import { isUtf8 } from 'node:buffer';
import iconv from 'iconv-lite';
import { Fault } from '../faults.js';

const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

/** The text of a file, with `\n` for every kind of line end. */
export function decode(
  file: string,
  bytes: Buffer,
  given: string | undefined,
  notes: string[],
): string {
  const start = bytes.toString('hex', 0, 4);
  if (start === '504b0304' || start === 'd0cf11e0') {
    throw new Fault({ file }, 'This is a workbook or an archive. Save each table as a CSV file.');
  }
  const marked = MARKS.find(([mark]) => start.startsWith(mark))?.[1];
  const encoding = marked ?? given ?? guess(file, bytes, notes);
  const text = iconv.decode(bytes, encoding).replace(/\r+\n|\r/g, '\n');
  const broken = text.search(/[\0\uFFFD\p{Surrogate}]/u);
  if (broken >= 0) {
    throw new Fault(
      { file, line: lineAt(text, broken) },
      `This is not ${encoding} text, or a character in it is damaged. Save the file as UTF-8, or pass --encoding.`,
    );
  }
  return text;
}

function guess(file: string, bytes: Buffer, notes: string[]): string {
  if (bytes[1] === 0) return 'utf-16le';
  if (bytes[0] === 0) return 'utf-16be';
  if (isUtf8(bytes)) return 'utf-8';
  const asUtf8 = bytes.toString();
  if (/[\u0080-\u024F]/.test(asUtf8)) {
    throw new Fault(
      { file, line: lineAt(asUtf8, asUtf8.indexOf('\uFFFD')) },
      'This line is not UTF-8, though other parts of the file are. Correct it, or pass --encoding.',
    );
  }
  const sample = /[\p{L}]*[^\0-\x7F][\p{L}]*/u.exec(iconv.decode(bytes, 'windows-1252'))?.[0];
  notes.push(`${file} was read as Windows-1252. If "${sample}" looks wrong, it needs --encoding.`);
  return 'windows-1252';
}

function lineAt(text: string, index: number): number {
  return text.slice(0, index).split('\n').length;
}
