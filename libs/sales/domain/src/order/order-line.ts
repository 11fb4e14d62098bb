import type { Discount } from '../money/discount.js';
import type { Money } from '../money/money.js';
import { SalesError } from '../sales-error.js';

export interface LineDetails {
  readonly productId: string;
  /** The product's name when it was sold. */
  readonly description: string | null;
  readonly unitPrice: Money;
  readonly quantity: number;
  readonly discount: Discount;
}

/** One line of an order. It is known by its position, since a product may appear twice. */
export class OrderLine implements LineDetails {
  static readonly MAX_QUANTITY = 1_000_000;

  readonly productId: string;
  readonly description: string | null;
  readonly unitPrice: Money;
  readonly quantity: number;
  readonly discount: Discount;

  constructor(
    readonly orderId: string,
    readonly position: number,
    details: LineDetails,
  ) {
    this.productId = details.productId;
    this.description = details.description;
    this.unitPrice = details.unitPrice;
    this.quantity = checked(details.quantity, position);
    this.discount = details.discount;
  }

  /** Price × quantity × (1 − discount). */
  get total(): Money {
    return this.unitPrice.times(this.quantity).less(this.discount);
  }
}

/** For the line's order alone. A method would let anyone who holds the order change its lines. */
export function reviseLine(line: OrderLine, quantity: number, discount: Discount): void {
  Object.assign(line, { quantity: checked(quantity, line.position), discount });
}

function checked(quantity: number, position: number): number {
  if (Number.isInteger(quantity) && Math.abs(quantity) <= OrderLine.MAX_QUANTITY) return quantity;
  throw new SalesError(
    'INVALID_ORDER',
    `The quantity on line ${position} must be a whole number up to ${OrderLine.MAX_QUANTITY}, not ${quantity}.`,
  );
}
