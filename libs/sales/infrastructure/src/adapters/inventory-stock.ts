import { Inject, Injectable } from '@nestjs/common';
import { Inventory } from '@desk/inventory/contracts';
import { Money, type ReservedItem, type Stock, type StockItem } from '@desk/sales/domain';

/** Serves the stock port with inventory, in the words of sales. */
@Injectable()
export class InventoryStock implements Stock {
  constructor(@Inject(Inventory) private readonly inventory: Inventory) {}

  async reserve<Item extends StockItem>(
    items: readonly Item[],
    held?: readonly StockItem[],
  ): Promise<(Item & ReservedItem)[]> {
    const reservations = await this.inventory.reserve(items, held);
    const byProduct = new Map(reservations.map((each) => [each.productId, each]));
    return items.map((item) => {
      const product = byProduct.get(item.productId);
      if (!product) throw new Error(`Inventory did not reserve product ${item.productId}.`);
      return { ...item, description: product.name, unitPrice: Money.of(product.unitPrice) };
    });
  }

  release(items: readonly StockItem[]): Promise<void> {
    return this.inventory.release(items);
  }
}
