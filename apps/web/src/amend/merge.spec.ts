import fc from 'fast-check';
import { draftsOf, type DraftLine } from '../lines/draft-line.js';
import { merge, sameLines, withLine } from './merge.js';

const line = (id: string, quantity: string, percent = '0'): DraftLine => ({
  key: id,
  productId: id,
  name: id,
  unitPrice: '1',
  quantity,
  percent,
});

describe('merging two edits of an order', () => {
  const base = [line('tea', '2')];

  it('joins changes to different fields of a line', () => {
    expect(merge(base, [line('tea', '7')], [line('tea', '2', '10')])).toEqual({
      lines: [line('tea', '7', '10')],
      clashes: [],
    });
  });

  it.each([
    ['both changed the quantity', [line('tea', '7')], [line('tea', '5')]],
    ['I changed what they removed', [line('tea', '7')], []],
    ['I removed what they changed', [], [line('tea', '5')]],
  ])('keeps mine and offers theirs when %s', (_, mine, theirs) => {
    expect(merge(base, mine, theirs)).toEqual({
      lines: mine,
      clashes: [{ key: 'tea', name: 'tea', mine: mine[0], theirs: theirs[0] }],
    });
  });

  it('does not add up a product that both added, and takes the price that was saved', () => {
    const saved = { ...line('jam', '3'), unitPrice: '1.5' };
    const { lines, clashes } = merge([], [line('jam', '4')], [saved]);
    expect(lines).toEqual([{ ...saved, quantity: '4' }]);
    expect(clashes).toHaveLength(1);
  });

  it('takes another spelling of a number for no change, and a typing error for one', () => {
    expect(merge(base, [line('tea', '02', '')], [line('tea', '5')]).lines).toEqual([
      line('tea', '5'),
    ]);
    expect(merge(base, [line('tea', '2x')], [line('tea', '5')]).lines).toEqual([line('tea', '2x')]);
  });

  it('tells apart two lines of one product', () => {
    const stored = (...quantities: number[]) =>
      draftsOf(
        quantities.map((quantity, position) => ({
          position,
          productId: 'tea',
          description: null,
          unitPrice: '1',
          quantity,
          discount: '0',
          total: '',
        })),
      );
    expect(merge(stored(1, 2), stored(3, 2), stored(1, 4))).toEqual({
      lines: stored(3, 4),
      clashes: [],
    });
  });

  it('gives the merge from the other side once every clash is yielded', () => {
    const some = fc.constantFrom('1', '2', '3');
    const lines = fc.uniqueArray(
      fc.tuple(some, some, some).map((parts) => line(...parts)),
      { selector: ({ key }) => key },
    );
    const property = fc.property(lines, lines, lines, (original, mine, theirs) => {
      const merged = merge(original, mine, theirs);
      const yielded = merged.clashes.reduce(
        (all, clash) => withLine(all, clash.key, clash.theirs),
        merged.lines,
      );
      expect(sameLines(yielded, merge(original, theirs, mine).lines)).toBe(true);
      expect(sameLines(merge(original, mine, original).lines, mine)).toBe(true);
    });
    fc.assert(property, { seed: 1, numRuns: 500 });
  });
});
