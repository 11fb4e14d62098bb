import type { Search } from './condition.js';

/**
 * A regular expression that JavaScript and PostgreSQL read alike. It spells out each letter's
 * cases, since what the server's `lower` and `ILIKE` fold depends on its locale.
 */
export function patternOf({ text, atStart, atEnd, ignoreCase }: Search): string {
  const atoms = Array.from(text, (letter) => {
    const cases = ignoreCase ? casesOf(letter) : [letter];
    if (cases.length > 1) return `[${cases.join('')}]`;
    return letter.replace(/[$()*+.?[\\\]^{|}]/, '\\$&');
  });
  return `${atStart ? '^' : ''}${atoms.join('')}${atEnd ? '$' : ''}`;
}

export function searcher(search: Search): (text: string) => boolean {
  const pattern = new RegExp(patternOf(search), 'u');
  return (text) => pattern.test(text);
}

function casesOf(letter: string): string[] {
  const cases = new Set([letter]);
  for (const known of cases) {
    for (const other of [known.toLowerCase(), known.toUpperCase()]) {
      if ([...other].length === 1) cases.add(other);
    }
  }
  if (cases.has('σ')) cases.add('ς');
  return [...cases];
}
