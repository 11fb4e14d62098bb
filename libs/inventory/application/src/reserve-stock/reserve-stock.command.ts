import { Command } from '@nestjs/cqrs';
import type { Reservation, StockItem } from '@desk/inventory/contracts';

/** Reserves every item or none. Gives the name and list price of each product. */
export class ReserveStock extends Command<Reservation[]> {
  constructor(
    readonly items: readonly StockItem[],
    /** What the order has reserved before. It only shapes a refusal. */
    readonly held: readonly StockItem[] = [],
  ) {
    super();
  }
}
