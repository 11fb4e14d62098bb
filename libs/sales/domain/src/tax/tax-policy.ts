import { countryOf } from '../customer/countries.js';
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

/** A rate for each country, under any of its names. Other countries are not taxed. */
export class TaxByCountry implements TaxPolicy {
  private readonly rates: ReadonlyMap<string, TaxRate>;

  constructor(rates: Readonly<Record<string, string>>) {
    this.rates = new Map(
      Object.entries(rates).map(([country, rate]) => [keyOf(country), TaxRate.of(rate)]),
    );
  }

  rateFor(country: string | null): TaxRate {
    return this.rates.get(keyOf(country ?? '')) ?? TaxRate.NONE;
  }
}

/** Why the tax for this country cannot be known, if it cannot. */
export function taxWarning(country: string | null): string | null {
  if (countryOf(country)) return null;
  return country?.trim()
    ? `No tax is charged, since "${country}" is not a country that the desk knows.`
    : 'No tax is charged, since the address has no country.';
}

function keyOf(country: string): string {
  return countryOf(country) ?? country.trim().toLowerCase();
}
