import { Inject, Injectable } from '@nestjs/common';
import { CommandBus } from '@nestjs/cqrs';
import { ReleaseStock, ReserveStock } from '@desk/inventory/application';
import { Money, type ReservedItem, type Stock, type StockItem } from '@desk/sales/domain';

/** Serves the stock port of sales with inventory's commands, which join the caller's unit. */
@Injectable()
export class InventoryStock implements Stock {
  constructor(@Inject(CommandBus) private readonly commands: CommandBus) {}

  async reserve<Item extends StockItem>(items: readonly Item[]): Promise<(Item & ReservedItem)[]> {
    const reservations = await this.commands.execute(new ReserveStock(items));
    const byProduct = new Map(reservations.map((each) => [each.productId, each]));
    return items.map((item) => {
      const product = byProduct.get(item.productId);
      if (!product) throw new Error(`Inventory did not reserve product ${item.productId}.`);
      return { ...item, description: product.name, unitPrice: Money.of(product.unitPrice) };
    });
  }

  release(items: readonly StockItem[]): Promise<void> {
    return this.commands.execute(new ReleaseStock(items));
  }
}
