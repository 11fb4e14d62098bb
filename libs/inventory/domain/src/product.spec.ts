import { Price } from './price.js';
import { Product } from './product.js';

const tea = (stock = 5) =>
  Product.list({
    id: 'TEA',
    name: 'Tea',
    unitPrice: Price.of('4.5'),
    stock,
    reorderLevel: 0,
    discontinued: false,
  });

describe('Product', () => {
  it('can be reserved down to zero, and released again', () => {
    const product = tea();
    product.reserve(5);
    expect(product.stock).toBe(0);
    product.release(2);
    expect(product).toMatchObject({ stock: 2, openingStock: 5 });
  });

  it('refuses to reserve more than it has, and keeps its stock', () => {
    const product = tea();
    expect(() => product.reserve(6)).toThrow('6 requested, 5 available');
    expect(product.stock).toBe(5);
  });

  it.each([0, -1, 0.5, NaN])('refuses to reserve or release %d', (quantity) => {
    expect(() => tea().reserve(quantity)).toThrow('whole number');
    expect(() => tea().release(quantity)).toThrow('whole number');
  });

  it('cannot be listed with negative stock', () => {
    expect(() => tea(-1)).toThrow('at least 0');
  });
});

describe('Price', () => {
  it.each([
    ['018', '18.00'],
    ['4.500000', '4.50'],
    ['0.001', '0.001'],
  ])('writes %s as %s', (given, written) => {
    expect(String(Price.of(given))).toBe(written);
  });

  it.each(['-1', '0.00001', '1,5', ''])('refuses "%s"', (text) => {
    expect(() => Price.of(text)).toThrow('is not a price');
  });
});
