import { InventoryError } from './inventory-error.js';

/** A product of which an order wants too many. Both figures count what the order already holds. */
export interface Shortage {
  readonly productId: string;
  readonly name: string;
  readonly requested: number;
  readonly available: number;
  readonly held: number;
}

/** Fails if there is any shortage, and names them all. */
export function refuseShortages(shortages: readonly Shortage[]): void {
  if (!shortages[0]) return;
  const { productId, requested, available } = shortages[0];
  throw new InventoryError('OUT_OF_STOCK', shortages.map(describe).join(' '), {
    productId,
    requested,
    available,
    shortages,
  });
}

function describe({ productId, name, requested, available, held }: Shortage): string {
  const own = held > 0 ? `, counting the ${held} that this order holds` : '';
  return `Not enough stock of ${name} (product ${productId}): ${requested} requested, ${available} available${own}.`;
}
