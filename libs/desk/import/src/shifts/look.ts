import type { Cell } from '../sheets/grid.js';
import { readDate } from '../values/dates.js';
import { readNumber, splitCurrency } from '../values/numbers.js';

/** The kind of value in a cell, by which it shows what column it came from. */
export type Look =
  | 'empty'
  | 'absent'
  | 'zero'
  | `whole ${number}`
  | `fraction ${number}`
  | 'date'
  | 'country'
  | 'words'
  | 'code';

const ABSENT = /^(null|\\n|nan|na|#?n\/a|<na>|none)$/i;
const LETTERS = [...'ABCDEFGHIJKLMNOPQRSTUVWXYZ'];

let countries: ReadonlySet<string> | undefined;

/** A number's look has the count of its digits before the decimal mark. */
export function lookOf(cell: Cell): Look {
  if (cell === '') return 'empty';
  const text = splitCurrency(String(cell))[1].replace(/\s?%$/, '');
  const number = readNumber(text, 'point') ?? readNumber(text, 'comma');
  if (number === '0') return 'zero';
  if (number !== undefined) {
    const [whole = '', decimals] = number.replace(/^-?0?/, '').split('.');
    return `${decimals ? 'fraction' : 'whole'} ${whole.length}`;
  }
  if (ABSENT.test(text)) return 'absent';
  if ((readDate(text, 'dmy') ?? readDate(text, 'mdy')) !== undefined) return 'date';
  if ((countries ??= countryNames()).has(text.toLowerCase())) return 'country';
  return /\p{L}{3}|^\D+$/u.test(text) ? 'words' : 'code';
}

function countryNames(): Set<string> {
  const names = new Set(['uk', 'usa', 'eire', 'england']);
  for (const language of ['en', 'de', 'fr', 'es', 'it', 'nl', 'pt']) {
    const regions = new Intl.DisplayNames(language, { type: 'region', fallback: 'none' });
    for (const code of LETTERS.flatMap((first) => LETTERS.map((second) => first + second))) {
      const name = regions.of(code);
      if (name) names.add(name.toLowerCase());
    }
  }
  return names;
}
