import { discountOf, quantityOf, type DraftLine } from '../lines/draft-line.js';

type Line = DraftLine | undefined;

/** A line that both sides changed, each in its own way. A side that removed it has none. */
export interface Clash {
  readonly key: string;
  readonly name: string;
  readonly mine: Line;
  readonly theirs: Line;
}

export interface Merge {
  readonly lines: readonly DraftLine[];
  readonly clashes: readonly Clash[];
}

// By value, so that `5.0` is no change from `5`. What does not parse differs from all that does.
const FIELDS = [
  ['quantity', quantityOf],
  ['percent', discountOf],
] as const;

export function sameLine(a: Line, b: Line): boolean {
  return a && b ? FIELDS.every(([, read]) => read(a) === read(b)) : a === b;
}

export function sameLines(a: readonly DraftLine[], b: readonly DraftLine[]): boolean {
  return a.length === b.length && a.every((line) => sameLine(line, lineIn(b, line.key)));
}

export function lineIn(lines: readonly DraftLine[], key: string): Line {
  return lines.find((line) => line.key === key);
}

/** Joins two edits of `base`, field by field. Where they clash, mine stands. */
export function merge(
  base: readonly DraftLine[],
  mine: readonly DraftLine[],
  theirs: readonly DraftLine[],
): Merge {
  const lines: DraftLine[] = [];
  const clashes: Clash[] = [];
  for (const [key, { name }] of new Map([...mine, ...theirs].map((line) => [line.key, line]))) {
    const [original, own, other] = [base, mine, theirs].map((side) => lineIn(side, key));
    const kept = mergeLine(original, own, other);
    const yielded = mergeLine(original, other, own);
    if (kept) lines.push(other ? { ...kept, unitPrice: other.unitPrice } : kept);
    if (!sameLine(kept, yielded)) clashes.push({ key, name, mine: kept, theirs: yielded });
  }
  return { lines, clashes };
}

/** The lines, with this one put in, replaced or, if there is none, taken out. */
export function withLine(lines: readonly DraftLine[], key: string, line: Line): DraftLine[] {
  if (!lineIn(lines, key)) return lines.concat(line ?? []);
  return lines.flatMap((other) => (other.key === key ? (line ?? []) : other));
}

function mergeLine(base: Line, winner: Line, loser: Line): Line {
  if (sameLine(base, winner)) return loser;
  if (!base || !winner || !loser) return winner;
  const untouched = FIELDS.filter(([, read]) => read(base) === read(winner));
  return { ...winner, ...Object.fromEntries(untouched.map(([field]) => [field, loser[field]])) };
}
