import type { GridRow } from '../sheets/grid.js';
import { lookOf } from './look.js';
import { lengthOf, type RowGroup } from './row-group.js';

/** The most cells that one edit is taken to have deleted or inserted. */
export const DISTANCES = [1, 2, 3];
/** How often a look counts as seen in a column that never has it. */
const UNSEEN = 0.1;
const CONVINCING_ODDS = 20;
const USUAL_SHARE = 0.25;
const RARE_SHARE = 0.1;

export interface RowShift {
  /** The first column whose value belongs elsewhere, and the column that it belongs in. */
  readonly column: number;
  readonly home: number;
  /** Without this, the row reads as well shifted as not, and only its length is odd. */
  readonly isEvident: boolean;
}

/**
 * Deleting a cell makes a row end early, and inserting one makes it end late. So a row is compared
 * with those that are a little longer or shorter: do its last cells look more like their columns
 * there, or like the columns that they would have come from?
 */
export function findRowShift(
  row: GridRow,
  groups: ReadonlyMap<number, RowGroup>,
): RowShift | undefined {
  const own = groups.get(lengthOf(row)) as RowGroup;
  let found: RowShift | undefined;
  for (const distance of DISTANCES.flatMap((each) => [each, -each])) {
    const others = groups.get(own.length + distance);
    const shift = others && compare(row, own, others);
    if (shift?.isEvident) return shift;
    found ??= shift;
  }
  return found;
}

function compare({ cells }: GridRow, own: RowGroup, others: RowGroup): RowShift | undefined {
  const distance = others.length - own.length;
  const size = others.rows.length;
  // The edit starts at `column`: deleted cells were filled, and inserted ones are empty.
  const mayStartAt = (column: number): boolean =>
    distance > 0
      ? others.count(column, 'empty') < size
      : column + distance >= 0 &&
        cells.slice(column + distance, column).every((cell) => cell === '');
  if (distance < 0 && !cells.slice(0, own.length).includes('')) return undefined;

  let best: RowShift | undefined;
  let misplaced: number | undefined;
  let [fitting, strange] = [0, 0];
  let [odds, bestOdds] = [1, CONVINCING_ODDS];
  for (let column = own.length - 1; column >= Math.max(0, -distance); column--) {
    const look = lookOf(cells[column] ?? '');
    if (look !== 'empty') {
      // Shorter rows cannot show what the last columns are like, so rows of this length count too.
      const here = others.count(column, look) + (distance < 0 ? own.count(column, look) - 1 : 0);
      const there = others.count(column + distance, look);
      if (there > 0) fitting++;
      else strange++;
      odds *= (there + UNSEEN) / (here + UNSEEN);
      if (here === 0 && there >= size * USUAL_SHARE) misplaced = column;
    }
    if (!mayStartAt(column)) continue;
    if (misplaced !== undefined && fitting > strange && odds >= bestOdds) {
      best = { column: misplaced, home: misplaced + distance, isEvident: true };
      bestOdds = odds;
    } else if (strange === 0 && odds >= 1 && distance > 0 && own.rows.length <= size * RARE_SHARE) {
      best ??= { column, home: column + distance, isEvident: false };
    }
  }
  return best;
}
