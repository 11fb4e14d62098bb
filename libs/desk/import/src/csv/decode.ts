import iconv from 'iconv-lite';
import { startOf, type InputFile } from '../files/input-file.js';
import { Fault } from '../run/faults.js';
import type { Run } from '../run/run.js';
import { NAME_ENCODING, worded } from '../run/wording.js';

const MARKS = [
  ['fffe0000', 'utf-32le'],
  ['0000feff', 'utf-32be'],
  ['efbbbf', 'utf-8'],
  ['fffe', 'utf-16le'],
  ['feff', 'utf-16be'],
] as const;

const REPLACEMENT = '\uFFFD';

/** The text of a file, in pieces, with `\n` for every kind of line end. */
export async function* decode(
  file: InputFile,
  encoding: string,
): AsyncGenerator<{ text: string; bytes: number }> {
  const decoder = iconv.getDecoder(encoding);
  let bytes = 0;
  let held = '';
  for await (const chunk of file.open()) {
    bytes += chunk.length;
    const text = held + decoder.write(chunk);
    // A line end, or a character of two code units, may go on in the next piece.
    held = /(\r\r?|[\uD800-\uDBFF])$/.exec(text.slice(-2))?.[0] ?? '';
    yield { text: withNewlines(text.slice(0, text.length - held.length)), bytes };
  }
  yield { text: withNewlines(held + (decoder.end() ?? '')), bytes };
}

/** The encoding of a file, in which all of it has been found to read. */
export async function findEncoding(file: InputFile, run: Run): Promise<string> {
  const start = await startOf(file.open());
  const marked = MARKS.find(([mark]) => start.toString('hex', 0, 4).startsWith(mark))?.[1];
  const known = marked ?? run.options.encoding ?? unmarkedUtf16(start);
  const utf8 = known === undefined || /^utf-?8$/i.test(known);
  if (utf8 && (await isUtf8(file))) return 'utf-8';

  const mixed = known === undefined && (await find(file, 'utf-8', /[\u0080-\u024F]/));
  const encoding = known ?? (mixed ? 'utf-8' : 'windows-1252');
  const damage = await find(file, encoding, /[\uFFFD\p{Surrogate}]/u);
  if (damage) {
    throw new Fault(
      { file: file.name, line: damage.line },
      worded`This line is not ${encoding} text${mixed ? ', though others are' : ''}: ${damage.word.replaceAll(REPLACEMENT, '?')}. Save the file as UTF-8, or ${NAME_ENCODING}.`,
      'encoding',
    );
  }
  if (/^utf-?16/i.test(encoding) && file.size % 2 === 1) {
    throw new Fault({ file: file.name }, 'This file ends in the middle of a character.');
  }
  if (known === undefined) {
    const sample = await find(file, encoding, /[^\p{ASCII}]/u);
    run.notes.add(
      worded`Read as Windows-1252. If "${sample?.word ?? ''}" is wrong, ${NAME_ENCODING}.`,
      file.name,
    );
  }
  return encoding;
}

// `\r\r\n` is what a program writes when it adds `\r` to a line end that has one.
function withNewlines(text: string): string {
  return text.replace(/\r\r?\n|\r/g, '\n');
}

function unmarkedUtf16(start: Buffer): string | undefined {
  const zeros = (parity: number): number =>
    start.filter((byte, index) => byte === 0 && index % 2 === parity).length;
  if (zeros(1) > start.length / 8) return 'utf-16le';
  return zeros(0) > start.length / 8 ? 'utf-16be' : undefined;
}

async function isUtf8(file: InputFile): Promise<boolean> {
  const decoder = new TextDecoder('utf-8', { fatal: true });
  try {
    for await (const chunk of file.open()) decoder.decode(chunk, { stream: true });
    decoder.decode();
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ERR_ENCODING_INVALID_ENCODED_DATA') return false;
    throw error;
  }
}

/** The first character that matches, by its line and the word around it. */
async function find(
  file: InputFile,
  encoding: string,
  character: RegExp,
): Promise<{ line: number; word: string } | undefined> {
  let line = 1;
  for await (const { text } of decode(file, encoding)) {
    const index = text.search(character);
    line += (index < 0 ? text : text.slice(0, index)).split('\n').length - 1;
    if (index < 0) continue;
    const before = /\p{L}*$/u.exec(text.slice(Math.max(0, index - 20), index))?.[0];
    const after = /^.[\p{L}\d]*/su.exec(text.slice(index, index + 20))?.[0];
    return { line, word: `${before}${after}` };
  }
  return undefined;
}
