import { discountOf, faultOfAll, quantityOf, totalOf, type DraftLine } from './draft-line.js';

const line = (fields: Partial<DraftLine>): DraftLine => ({
  key: 'tea',
  productId: 'tea',
  name: 'Tea',
  unitPrice: '1',
  quantity: '1',
  percent: '0',
  ...fields,
});

describe('a line being edited', () => {
  it.each([
    ['', '0'],
    ['7', '0.07'],
    ['12,5', '0.125'],
    ['.5', '0.005'],
    ['5.', '0.05'],
    [' 33.33 ', '0.3333'],
    ['100', '1'],
  ])('reads the discount "%s" as %s', (percent, fraction) =>
    expect(discountOf(line({ percent }))).toBe(fraction),
  );

  it.each(['100.01', '-1', '1.234', '1e1', '.', '1,2,3', 'ten'])(
    'refuses the discount "%s"',
    (percent) => {
      expect(discountOf(line({ percent }))).toBeUndefined();
    },
  );

  it.each(['', '0', '-1', '1.5', '1,000', '1e3', '0x10', '1000001'])(
    'refuses the quantity "%s"',
    (quantity) => {
      expect(quantityOf(line({ quantity }))).toBeUndefined();
      expect(totalOf([line({ quantity })])).toBeUndefined();
    },
  );

  it('adds up amounts that a float cannot hold', () => {
    expect(totalOf([line({ unitPrice: '0.1' }), line({ unitPrice: '0.2' })])).toBe('0.3');
    expect(
      totalOf([line({ unitPrice: '90071992547409.93', quantity: '1000', percent: '0.01' })]),
    ).toBe('90062985348155189.007');
  });

  it('allows 1 to 200 lines', () => {
    const faults = [0, 1, 200, 201].map((length) => faultOfAll(Array(length).fill(line({}))));
    expect(faults).toEqual([
      'Add at least one product.',
      undefined,
      undefined,
      'An order has at most 200 lines. Split it.',
    ]);
  });
});
