import iconv from 'iconv-lite';
import { columnKey } from '../sheets/grid.js';
import { TABLES } from '../tables/tables.js';
import type { ReadOptions } from './options.js';
import type { Wording } from './wording.js';

/** An option that an import cannot use. The message is fit to show to the user. */
export class ImportOptionError extends Error {
  override readonly name = 'ImportOptionError';
}

interface OptionTexts {
  readonly dates?: string;
  readonly decimal?: string;
  readonly encoding?: string;
  readonly overlap?: string;
  readonly shifted?: string;
  /** Such as `InvoiceNo=Bill number`. */
  readonly map?: readonly string[];
  /** Such as `notes.csv` or `december.csv:3110`. */
  readonly skip?: readonly string[];
}

const COLUMNS = new Map(
  TABLES.flatMap(({ columns }) => columns).map((column) => [columnKey(column), column]),
);

/** Reads options as a user typed them, on a command line or in a form. */
export function parseImportOptions(texts: OptionTexts, wording: Wording = 'flags'): ReadOptions {
  const named = (option: string): string => (wording === 'flags' ? `--${option}` : `"${option}"`);
  const { encoding, map = [], skip = [] } = texts;
  if (encoding && !iconv.encodingExists(encoding)) {
    throw new ImportOptionError(`There is no encoding "${encoding}". Try one like windows-1250.`);
  }
  return {
    dates: oneOf(named('dates'), texts.dates, ['dmy', 'mdy', 'serial']),
    decimal: oneOf(named('decimal'), texts.decimal, ['point', 'comma']),
    overlap: oneOf(named('overlap'), texts.overlap, ['once', 'add']),
    shifted: oneOf(named('shifted'), texts.shifted, ['refuse', 'accept']),
    encoding: encoding || undefined,
    map: parseMap(map, wording === 'flags' ? '--map' : 'Column names'),
    skip: skip.map((text) => {
      const [, file = text, line] = /^(.+):(\d+)$/.exec(text) ?? [];
      return { file, line: line === undefined ? undefined : Number(line) };
    }),
  };
}

function oneOf<const T extends string>(
  option: string,
  given: string | undefined,
  choices: readonly T[],
): T | undefined {
  const choice = choices.find((each) => each === given);
  if (choice || !given) return choice;
  throw new ImportOptionError(`${option} must be ${choices.join(' or ')}, not "${given}".`);
}

function parseMap(texts: readonly string[], option: string): Record<string, string> {
  const map: Record<string, string> = {};
  for (const pair of texts.flatMap(splitPairs)) {
    const [, left, right = ''] = /^([^=]*)=(.*)$/.exec(pair) ?? [];
    if (left === undefined) {
      throw new ImportOptionError(`Write ${option} like "InvoiceNo=Bill number", not "${pair}".`);
    }
    const [ours, theirs] = COLUMNS.has(columnKey(left)) ? [left, right] : [right, left];
    const column = COLUMNS.get(columnKey(ours));
    if (!column) {
      throw new ImportOptionError(
        `${option} "${pair}" names none of the desk's columns: ${[...COLUMNS.values()].join(', ')}.`,
      );
    }
    if (column in map) throw new ImportOptionError(`${option} has ${column} twice.`);
    map[column] = theirs.trim();
  }
  return map;
}

// A column's name may have a comma in it.
function splitPairs(text: string): string[] {
  const parts = text.split(',');
  return parts.every((part) => part.includes('=')) ? parts : [text];
}
