import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ReleaseStock, ReserveStock } from '@desk/inventory/application';
import type { Inventory, Reservation, StockItem } from '@desk/inventory/contracts';

@Injectable()
export class PublishedInventory implements Inventory {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  reserve(items: readonly StockItem[], held?: readonly StockItem[]): Promise<Reservation[]> {
    return this.commands.execute(new ReserveStock(items, held));
  }

  release(items: readonly StockItem[]): Promise<void> {
    return this.commands.execute(new ReleaseStock(items));
  }
}
