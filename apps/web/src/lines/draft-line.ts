import Big from 'big.js';
import { Problem } from '../api/problem.js';
import type { OrderLine, Product } from '../api/shapes.js';
import { formatCount, toPercent } from '../format/numbers.js';

export const MAX_LINES = 200;
const MAX_QUANTITY = 1_000_000;

/** A line while it is edited. `quantity` and `percent` are as typed, and may be wrong. */
export interface DraftLine {
  /** The same in every version of the order. A position is not: it is reused after a removal. */
  readonly key: string;
  readonly productId: string;
  readonly name: string;
  readonly unitPrice: string;
  readonly quantity: string;
  readonly percent: string;
  /** How many the order could have, when the desk last said. */
  readonly stock?: number;
}

export function draftsOf(lines: readonly OrderLine[]): DraftLine[] {
  const seen = new Map<string, number>();
  return lines.map(({ productId, description, unitPrice, quantity, discount }) => {
    const repeat = seen.get(productId) ?? 0;
    seen.set(productId, repeat + 1);
    return {
      key: `${repeat}:${productId}`,
      productId,
      name: description ?? productId,
      unitPrice,
      quantity: String(quantity),
      percent: toPercent(discount),
    };
  });
}

/** A product that is among the order's `saved` lines keeps its price, and the stock that they hold. */
export function draftFor(product: Product, saved: readonly OrderLine[] = []): DraftLine {
  const { id, name } = product;
  const own = saved.filter(({ productId }) => productId === id);
  const unitPrice = own[0]?.unitPrice ?? product.unitPrice;
  const stock = own.reduce((sum, { quantity }) => sum + quantity, product.stock);
  return { key: `0:${id}`, productId: id, name, unitPrice, quantity: '1', percent: '0', stock };
}

/** The lines, with the prices and the stock that a refusal names. */
export function afterRefusal(lines: readonly DraftLine[], error: Error): readonly DraftLine[] {
  if (!(error instanceof Problem)) return lines;
  const { prices = [], shortages = [] } = error.details;
  return lines.map((line) => {
    const same = ({ productId }: { productId: string }): boolean => productId === line.productId;
    return {
      ...line,
      unitPrice: prices.find(same)?.unitPrice ?? line.unitPrice,
      stock: shortages.find(same)?.available ?? line.stock,
    };
  });
}

export function quantityOf({ quantity }: DraftLine): number | undefined {
  const count = /^\d+$/.test(quantity.trim()) ? Number(quantity) : 0;
  return count >= 1 && count <= MAX_QUANTITY ? count : undefined;
}

/** As a fraction. */
export function discountOf({ percent }: DraftLine): string | undefined {
  const text = percent.trim().replace(',', '.') || '0';
  if (!/^(\d+\.?|\d*\.\d{1,2})$/.test(text) || Big(text).gt(100)) return undefined;
  return Big(text).div(100).toFixed();
}

export function faultOf(line: DraftLine): string | undefined {
  if (quantityOf(line) === undefined) {
    return `The quantity must be a whole number from 1 to ${formatCount(MAX_QUANTITY)}.`;
  }
  if (discountOf(line) === undefined) {
    return 'The discount must be from 0 to 100%, with at most two decimals.';
  }
  return undefined;
}

/** Why these lines cannot be sent, if they cannot. */
export function faultOfAll(lines: readonly DraftLine[]): string | undefined {
  if (lines.length === 0) return 'Add at least one product.';
  if (lines.length > MAX_LINES) return `An order has at most ${MAX_LINES} lines. Split it.`;
  return lines.some(faultOf) ? 'Correct the marked lines.' : undefined;
}

/** The exact sum, or `undefined` while a line is wrong. */
export function totalOf(lines: readonly DraftLine[]): string | undefined {
  let sum = Big(0);
  for (const line of lines) {
    const [quantity, discount] = [quantityOf(line), discountOf(line)];
    if (quantity === undefined || discount === undefined) return undefined;
    sum = sum.plus(Big(line.unitPrice).times(quantity).times(Big(1).minus(discount)));
  }
  return sum.toFixed();
}

export function toRequest(line: DraftLine): object {
  return {
    productId: line.productId,
    quantity: quantityOf(line),
    discount: discountOf(line),
    expectedPrice: line.unitPrice,
  };
}
