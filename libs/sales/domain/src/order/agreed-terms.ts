import { Money } from '../money/money.js';
import { SalesError } from '../sales-error.js';
import { TaxRate } from '../tax/tax-rate.js';
import type { Order } from './order.js';

interface SeenLine {
  readonly productId: string;
  readonly expectedPrice?: string;
}

/** Fails unless the order has each price that the caller saw. It names all that differ. */
export function checkPrices(order: Order, seen: readonly SeenLine[]): void {
  const changed = new Map<string, { unitPrice: string; sentence: string }>();
  for (const { productId, expectedPrice } of seen) {
    if (expectedPrice === undefined) continue;
    const line = order.lines.find((each) => each.productId === productId);
    if (!line) continue;
    const [before, unitPrice] = [String(Money.of(expectedPrice)), String(line.unitPrice)];
    const sentence = `The price of ${line.description} (product ${productId}) is ${unitPrice}, not ${before}.`;
    if (before !== unitPrice) changed.set(productId, { unitPrice, sentence });
  }
  if (changed.size === 0) return;
  throw new SalesError(
    'PRICE_CHANGED',
    [...changed.values()].map(({ sentence }) => sentence).join(' '),
    { prices: [...changed].map(([productId, { unitPrice }]) => ({ productId, unitPrice })) },
  );
}

/** Fails unless the order has the rate of tax that the caller saw, if they saw one. */
export function checkTaxRate(order: Order, seen: string | undefined): void {
  const taxRate = String(order.taxRate);
  if (seen === undefined || String(TaxRate.of(seen)) === taxRate) return;
  throw new SalesError(
    'TAX_CHANGED',
    "The tax is not the one that you saw. Check the customer's country, then try again.",
    { taxRate },
  );
}
