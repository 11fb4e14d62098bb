import { Command } from '@nestjs/cqrs';
import type { StockItem } from '@desk/inventory/contracts';

/** Makes reserved items available again. */
export class ReleaseStock extends Command<void> {
  constructor(readonly items: readonly StockItem[]) {
    super();
  }
}
