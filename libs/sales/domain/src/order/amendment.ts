import type { Discount } from '../money/discount.js';
import type { ReservedItem, StockItem } from '../ports/stock.js';
import { OrderLine, reviseLine } from './order-line.js';

export interface WantedLine extends StockItem {
  readonly discount: Discount;
}

/** How much more of each product `wanted` has than `held`, where it has more. */
export function excess(wanted: readonly StockItem[], held: readonly StockItem[]): StockItem[] {
  const balance = new Map<string, number>();
  const add = (productId: string, quantity: number): unknown =>
    balance.set(productId, (balance.get(productId) ?? 0) + quantity);
  for (const { productId, quantity } of wanted) add(productId, quantity);
  for (const { productId, quantity } of held) add(productId, -quantity);
  return [...balance]
    .filter(([, quantity]) => quantity > 0)
    .map(([productId, quantity]) => ({ productId, quantity }));
}

/** Turns `lines` into the wanted ones. A product that is there keeps its line and its price. */
export function reviseLines(
  orderId: string,
  lines: readonly OrderLine[],
  wanted: readonly WantedLine[],
  reserved: readonly (StockItem & ReservedItem)[],
): OrderLine[] {
  const unused = new Set(lines);
  let position = Math.max(...lines.map((line) => line.position));
  return wanted
    .map(({ productId, quantity, discount }) => {
      const sameProduct = (item: StockItem): boolean => item.productId === productId;
      const line = [...unused].find(sameProduct);
      if (line) {
        unused.delete(line);
        reviseLine(line, quantity, discount);
        return line;
      }
      const priced = lines.find(sameProduct) ?? reserved.find(sameProduct);
      if (!priced) throw new Error(`Product ${productId} was added without being reserved.`);
      return new OrderLine(orderId, ++position, { ...priced, quantity, discount });
    })
    .sort((a, b) => a.position - b.position);
}
