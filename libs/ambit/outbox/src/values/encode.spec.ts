import fc from 'fast-check';
import { decode } from './decode.js';
import { encode } from './encode.js';

const through = (value: unknown, instances: 'refuse' | 'flatten' = 'refuse') =>
  decode(JSON.parse(JSON.stringify(encode(value, 'It', instances))));

describe('a stored value', () => {
  it('comes back as it went', () => {
    const anything = fc.anything({
      key: fc.oneof(fc.constantFrom('$', 'value', '__proto__', 'toJSON'), fc.string()),
      values: [
        fc.constantFrom(null, undefined, true, NaN, -Infinity, 'date', 'object', 'undefined'),
        fc.integer(),
        fc.string({ unit: 'binary' }),
        fc.date({ noInvalidDate: true }),
        fc.uint8Array().map((bytes) => Buffer.from(bytes)),
      ],
      withBigInt: true,
      withMap: true,
      withSet: true,
    });
    fc.assert(
      fc.property(anything, (value) => void expect(through(value)).toEqual(value)),
      { seed: 6, numRuns: 300 },
    );
  });

  it('names the part that cannot be stored', () => {
    const circle: any = {};
    circle.self = circle;
    expect(() => through({ lines: [{ price: () => 1 }] })).toThrow(
      'It.lines[0].price is a function',
    );
    expect(() => through(circle)).toThrow('is circular');
  });

  it('is flattened as JSON would, unless that would lose all of it', () => {
    class Receipt {
      total = { cents: 5n };
      link = new URL('https://example.com/');
    }
    expect(through(new Receipt(), 'flatten')).toEqual({
      total: { cents: 5n },
      link: 'https://example.com/',
    });
    expect(() => through({ price: new (class Money {})() }, 'flatten')).toThrow('neither `toJSON`');
  });
});
