import type { Order } from '../api/shapes.js';
import { discountOf, draftsOf, type DraftLine } from '../lines/draft-line.js';
import { lineIn } from './merge.js';

/** What changed between two versions of an order, in a sentence each. */
export function differences(before: Order, after: Order): string[] {
  const [old, now] = [draftsOf(before.lines), draftsOf(after.lines)];
  return [
    ...(before.status === after.status ? [] : [`The order is now ${after.status}`]),
    ...(JSON.stringify(before.shipTo) === JSON.stringify(after.shipTo)
      ? []
      : ['It ships to another address']),
    ...now.flatMap((line) => lineDifferences(lineIn(old, line.key), line)),
    ...old.filter(({ key }) => !lineIn(now, key)).map(({ name }) => `${name}: removed`),
  ];
}

/** A line's figures, as `3 at 10% off`. */
export function figuresOf(line: DraftLine): string {
  return discountOf(line) === '0' ? line.quantity : `${line.quantity} at ${line.percent}% off`;
}

function lineDifferences(old: DraftLine | undefined, line: DraftLine): string[] {
  if (!old) return [`${line.name}: added, quantity ${figuresOf(line)}`];
  const changes = [
    old.quantity !== line.quantity && `quantity ${old.quantity} → ${line.quantity}`,
    old.percent !== line.percent && `discount ${old.percent}% → ${line.percent}%`,
    old.unitPrice !== line.unitPrice && `price ${old.unitPrice} → ${line.unitPrice}`,
  ].filter(Boolean);
  return changes.length > 0 ? [`${line.name}: ${changes.join(', ')}`] : [];
}
