import { SalesError } from '../sales-error.js';
import { Decimal } from './decimal.js';

/** The part of a price that is let off, from 0 to 1. */
export class Discount {
  private constructor(readonly fraction: Decimal) {}

  static of(text: string): Discount {
    const fraction = Decimal.parse(text);
    if (!fraction?.isFraction()) {
      throw new SalesError(
        'INVALID_DISCOUNT',
        `"${text}" is not a discount. Give a fraction from 0 to 1 with at most 4 decimals, such as 0.15.`,
      );
    }
    return new Discount(fraction);
  }

  toString(): string {
    return this.fraction.format();
  }
}
