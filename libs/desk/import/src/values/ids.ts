import type { Cell } from '../sheets/grid.js';

const FORMATTED_NUMBER = /^([1-9]\d{0,2}(?:[,\u00A0\u202F]\d{3})+|\d+)(?:[.,]00?)?$/;

/** An id without what a data frame or a spreadsheet adds to a number: `17850.0`, `17,850`. */
export function readId(cell: Cell): string {
  const text = String(cell);
  if (/^\w*$/.test(text)) return text;
  return FORMATTED_NUMBER.exec(text)?.[1]?.replace(/\D/g, '') ?? text.replaceAll('\u00A0', ' ');
}

/** Whether a spreadsheet has rounded the id, as in `5.36E+11`, or put an error in its place. */
export function isLostId(cell: Cell): boolean {
  if (typeof cell === 'number') return Math.abs(cell) >= 1e15;
  return /^(\d([.,]\d+)?E\+\d+|#[A-Z/\d]+[!?]|#N\/A|#{3,})$/i.test(cell);
}
