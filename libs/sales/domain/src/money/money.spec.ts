import fc from 'fast-check';
import { Discount } from './discount.js';
import { Money } from './money.js';

describe('Money', () => {
  it('adds without the errors of binary fractions', () => {
    expect(String(Money.of('0.1').plus(Money.of('0.2')))).toBe('0.30');
    expect(String(Money.of('9007199254740993.01').plus(Money.of('0.001')))).toBe(
      '9007199254740993.011',
    );
  });

  it('keeps every digit of a discounted amount', () => {
    expect(String(Money.of('7.75').times(3).less(Discount.of('0.15')))).toBe('19.7625');
  });

  it.each([
    ['18', '18.00'],
    ['18.5000', '18.50'],
    ['0.001', '0.001'],
    ['-0.5', '-0.50'],
    ['-0', '0.00'],
  ])('writes %s as %s', (given, written) => {
    expect(String(Money.of(given))).toBe(written);
  });

  it.each(['', '1,5', '1e3', ' 1', '.5', 'NaN', '$3'])('refuses "%s"', (text) => {
    expect(() => Money.of(text)).toThrow('is not an amount');
  });

  it('gives the same sum as whole thousandths do', () => {
    const money = (n) =>
      Money.of(
        `${n < 0 ? '-' : ''}${String(Math.abs(n))
          .padStart(4, '0')
          .replace(/(\d{3})$/, '.$1')}`,
      );
    fc.assert(
      fc.property(fc.integer(), fc.integer(), fc.integer({ min: -999, max: 999 }), (a, b, n) => {
        expect(money(a).times(n).plus(money(b))).toEqual(money(a * n + b));
      }),
      { seed: 1 },
    );
  });
});

describe('Discount', () => {
  it.each(['0', '0.0001', '1'])('accepts %s', (text) => {
    expect(String(Discount.of(text))).toBe(text);
  });

  it.each(['-0.1', '1.01', '15', '0.00001', 'half'])('refuses %s', (text) => {
    expect(() => Discount.of(text)).toThrow('from 0 to 1');
  });
});
