import { TaxRate } from './tax-rate.js';

/** Decides the tax on a new order. The order keeps that rate from then on. */
export abstract class TaxPolicy {
  abstract rateFor(country: string | null): TaxRate;
}

export class NoTax implements TaxPolicy {
  rateFor(): TaxRate {
    return TaxRate.NONE;
  }
}

/** A rate for each country, whatever its case. Other countries are not taxed. */
export class TaxByCountry implements TaxPolicy {
  private readonly rates: ReadonlyMap<string, TaxRate>;

  constructor(rates: Readonly<Record<string, string>>) {
    this.rates = new Map(
      Object.entries(rates).map(([country, rate]) => [country.toLowerCase(), TaxRate.of(rate)]),
    );
  }

  rateFor(country: string | null): TaxRate {
    return this.rates.get(country?.trim().toLowerCase() ?? '') ?? TaxRate.NONE;
  }
}
