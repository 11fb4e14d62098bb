import { SalesError } from '../sales-error.js';
import { Decimal } from './decimal.js';
import type { Discount } from './discount.js';

/** An exact amount in the desk's one currency. Only `share` rounds. */
export class Money {
  static readonly ZERO = new Money(Decimal.of(0n));

  private constructor(private readonly amount: Decimal) {}

  /** Takes text, since a JavaScript number may have lost digits already. */
  static of(text: string): Money {
    const amount = Decimal.parse(text);
    if (!amount) {
      throw new SalesError('INVALID_AMOUNT', `"${text}" is not an amount. Write it like 12.50.`);
    }
    return new Money(amount);
  }

  plus(other: Money): Money {
    return new Money(this.amount.plus(other.amount));
  }

  times(quantity: number): Money {
    return new Money(this.amount.times(Decimal.of(BigInt(quantity))));
  }

  less(discount: Discount): Money {
    return new Money(this.amount.minus(this.amount.times(discount.fraction)));
  }

  /** That fraction of the amount, to the nearest cent. */
  share(fraction: Decimal): Money {
    return new Money(this.amount.times(fraction).round(2));
  }

  /** Two decimals, or as many more as the amount has. */
  toString(): string {
    return this.amount.format(2);
  }
}
