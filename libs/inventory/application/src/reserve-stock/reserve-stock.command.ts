import { Command } from '@nestjs/cqrs';
import type { StockItem } from '../stock-items/load-items.js';

export interface Reservation {
  readonly productId: string;
  readonly name: string;
  readonly unitPrice: string;
}

/** Reserves every item or none. Gives the name and list price of each product. */
export class ReserveStock extends Command<Reservation[]> {
  constructor(readonly items: readonly StockItem[]) {
    super();
  }
}
