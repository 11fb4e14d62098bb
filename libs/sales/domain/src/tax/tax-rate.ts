import { Decimal } from '../money/decimal.js';
import type { Money } from '../money/money.js';
import { SalesError } from '../sales-error.js';

/** The part of a price that is added as tax. */
export class TaxRate {
  static readonly NONE = new TaxRate(Decimal.of(0n));

  private constructor(private readonly fraction: Decimal) {}

  static of(text: string): TaxRate {
    const fraction = Decimal.parse(text);
    if (fraction?.isFraction()) return new TaxRate(fraction);
    throw new SalesError('INVALID_AMOUNT', `"${text}" is not a tax rate. Write it like 0.2.`);
  }

  /** The tax on an amount, to the nearest cent. */
  on(amount: Money): Money {
    return amount.share(this.fraction);
  }

  toString(): string {
    return this.fraction.format();
  }
}
