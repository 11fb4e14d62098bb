import type { StockItem } from '@desk/inventory/contracts';
import { InventoryError, type Product, type Products } from '@desk/inventory/domain';

/** Loads the products of the items in one go, each with the sum of its quantities. */
export async function loadItems(
  products: Products,
  items: readonly StockItem[],
): Promise<[Product, number][]> {
  const quantities = quantitiesOf(items);
  const found = new Map((await products.findMany([...quantities.keys()])).map((p) => [p.id, p]));
  return [...quantities].map(([productId, quantity]) => {
    const product = found.get(productId);
    if (product) return [product, quantity];
    throw new InventoryError('UNKNOWN_PRODUCT', `There is no product ${productId}.`, { productId });
  });
}

/** The sum of the quantities of each product. */
export function quantitiesOf(items: readonly StockItem[]): Map<string, number> {
  const quantities = new Map<string, number>();
  for (const { productId, quantity } of items) {
    quantities.set(productId, (quantities.get(productId) ?? 0) + quantity);
  }
  return quantities;
}
