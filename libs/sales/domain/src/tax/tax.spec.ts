import { countryNames, countryOf } from '../customer/countries.js';
import { Money } from '../money/money.js';
import { TaxByCountry } from './tax-policy.js';
import { TaxRate } from './tax-rate.js';

describe('tax', () => {
  it.each([
    ['16.80', '0.2', '3.36'],
    ['0.05', '0.1', '0.01'],
    ['0.0499', '0.1', '0.00'],
    ['-0.05', '0.1', '-0.01'],
    ['19.7625', '0.23', '4.55'],
    ['100', '0', '0.00'],
  ])('on %s at %s is %s', (amount, rate, tax) => {
    expect(String(TaxRate.of(rate).on(Money.of(amount)))).toBe(tax);
  });

  it.each([
    [' uk ', '0.2'],
    ['ENGLAND', '0.2'],
    ['Royaume-Uni', '0.2'],
    ['Peru', '0'],
    ['constructor', '0'],
    [null, '0'],
  ])('in %j is %s', (country, rate) => {
    expect(String(new TaxByCountry({ UK: '0.20' }).rateFor(country))).toBe(rate);
  });

  it('refuses a rate that is given in percent', () => {
    expect(() => TaxRate.of('20')).toThrow('not a tax rate');
  });
});

describe('a country', () => {
  it.each([
    ['Deutschland', 'Germany'],
    ['de', 'Germany'],
    ['EIRE', 'Ireland'],
    ['Northern  Ireland', 'United Kingdom'],
    ['Espana', 'Spain'],
    ['日本', 'Japan'],
    ['USA', 'United States'],
    ['Unspecified', undefined],
    ['European Union', undefined],
    ['', undefined],
  ])('written %j is %s', (text, country) => {
    expect(countryOf(text)).toBe(country);
  });

  it('is known by the name that the list gives it', () => {
    expect(countryNames().length).toBeGreaterThan(240);
    expect(countryNames().map(countryOf)).toEqual(countryNames());
  });
});
