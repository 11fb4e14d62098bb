import { at, type Row } from '../model/model.js';
import type { Loaded } from '../port/store.js';
import type { Snapshot } from './snapshot.js';

export function sameRow(read: Row, known: Row): boolean {
  return read.every((text, field) => text === known[field]);
}

/** Whether an aggregate, its children and its links were read as a snapshot has them. */
export function sameRows({ model, row, children, links }: Loaded, known: Snapshot): boolean {
  return (
    model === known.model &&
    sameRow(row, known.row) &&
    links.every((rows, index) => sameLists(rows, at(known.links, index).rows, sameRow)) &&
    children.every((list, index) => sameLists(list, at(known.children, index), sameRows))
  );
}

function sameLists<A, B>(
  read: readonly A[],
  known: readonly B[],
  same: (a: A, b: B) => boolean,
): boolean {
  return read.length === known.length && read.every((item, index) => same(item, at(known, index)));
}
