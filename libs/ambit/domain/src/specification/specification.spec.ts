import { allOf, anyOf, conditionOf, where } from './specification.js';

class Weight {
  constructor(readonly grams: number) {}
}

class Rank extends Weight {
  compareTo(other: Rank): number {
    return this.grams - other.grams;
  }
}

const meets = (candidate, criteria) => where(criteria).isSatisfiedBy(candidate);

it('takes everything with no parts of allOf, and nothing with none of anyOf', () => {
  expect([allOf().isSatisfiedBy({}), anyOf().isSatisfiedBy({})]).toEqual([true, false]);
});

it('reads a field that has the name of a test', () => {
  expect(
    meets({ range: { in: 3, name: 'x' } }, (t) => t.range.in.eq(3).and(t.range.name.eq('x'))),
  ).toBe(true);
});

it('counts a missing property, or one beneath a null, as null', () => {
  expect(meets({ a: null }, (t) => t.a.b.isNull().and(t.c.eq(null)))).toBe(true);
});

it('compares value objects by their own methods, or else by their fields', () => {
  expect(meets({ rank: new Rank(10) }, (t) => t.rank.gt(new Rank(9)))).toBe(true);
  expect(meets({ weight: new Weight(1) }, (t) => t.weight.in([new Weight(1)]))).toBe(true);
  expect(meets({ weight: new Weight(1) }, (t) => t.weight.eq(new Weight(2)))).toBe(false);
  expect(() => meets({ weight: new Weight(1) }, (t) => t.weight.gt(new Weight(0)))).toThrow(
    'compareTo',
  );
});

it('keeps its operands as they were when it was made', () => {
  const [date, list] = [new Date(5), [1]];
  const specification = where((t) => t.at.eq(date).and(t.n.in(list)));
  date.setTime(6);
  list.pop();
  expect(specification.isSatisfiedBy({ at: new Date(5), n: 1 })).toBe(true);
});

it('joins thousands of parts without nesting them', () => {
  let specification = anyOf();
  for (let n = 0; n < 3_000; n++) specification = specification.or((t) => t.n.eq(n));
  expect(specification.isSatisfiedBy({ n: 2_999 })).toBe(true);
});

it.each([
  [(t) => t.a.gt(null), 'a is compared with null'],
  [(t) => t.a.eq(undefined), 'a is compared with undefined'],
  [(t) => t.a.some(undefined), 'Expected a specification'],
  [(t) => t.a.eq(new Date(NaN)), 'an invalid date'],
  [(t) => t.a.eq('\0'), 'a NUL'],
  [(t) => t.a.contains('x'.repeat(1_001)), 'at most 1000 characters'],
  [(t) => t.a.equals(1), '`equals` is not a test'],
  [(t) => t.a, 'a field with no test'],
  [(t) => t.a === 1, 'got boolean'],
  [(t) => t.items.some((item) => item.a.eq(t.a)), 'a field of the same object'],
])('refuses %s', (criteria, message) => expect(() => where(criteria)).toThrow(message));

it('leaves the earlier links of a chain as they were', () => {
  const first = anyOf((t) => t.n.eq(1));
  const [second, third] = [first.or((t) => t.n.eq(2)), first.or((t) => t.n.eq(3))];
  expect([first, second, third].map((one) => one.isSatisfiedBy({ n: 2 }))).toEqual([
    false,
    true,
    false,
  ]);
});

it('takes a chain that would be out of reach if each link copied the others', () => {
  const never = where((t) => t.n.eq(-1));
  let chain = where((t) => t.n.eq(1));
  for (let n = 0; n < 200_000; n++) chain = n % 2 ? chain.or(never) : never.or(chain);
  expect([1, 2].map((n) => chain.isSatisfiedBy({ n }))).toEqual([true, false]);
});

it.each([
  ['nested collections', 3_000, (inner) => where((t) => t.items.some(inner)), '2000 levels'],
  ['one that keeps doubling', 40, (inner) => inner.or(inner), '1000000 tests'],
])('states its limit for %s', (_name, times, grow, limit) => {
  let specification = where((t) => t.n.eq(1));
  for (let n = 0; n < times; n++) specification = grow(specification);
  expect(() => specification.isSatisfiedBy({})).toThrow(limit);
});

it('takes plain data in a plain object for JSON, and leaves value objects their methods', () => {
  const candidate = { data: { size: '10', name: 'abc', rank: new Rank(10) }, total: '10' };
  expect(meets(candidate, (t) => t.data.size.gt(9))).toBe(false);
  expect(meets(candidate, (t) => t.data.name.length.isNull())).toBe(true);
  expect(meets(candidate, (t) => t.data.rank.gt(new Rank(9)))).toBe(true);
  expect(meets(candidate, (t) => t.total.gt(9))).toBe(true);
});

describe('criteria that lose a test', () => {
  const warningsOf = (criteria) => {
    const warnings = [];
    conditionOf(criteria, { onDropped: (warning) => warnings.push(warning) });
    return warnings;
  };
  const [yes, no, names] = [Date.now() > 0, Date.now() < 0, ['x']];
  const shared = where((t) => t.c.eq(3));

  it.each([
    (t) => t.a.eq(1) && t.b.eq(2),
    (t) => t.a.eq(1) || t.b.eq(2),
    (t) => t.a.eq(1) ?? t.b.eq(2),
    (t) => t.a.eq(')').not() /* ) */ || shared,
    ({ a, b }) => a.eq(1) || b.eq(2),
    (t) => (t.a.eq(1) ? t.b.eq(2) : t.b.eq(3)),
    (t) => t.b.eq(2).and(t.a.eq(1) || shared),
    (t) => t.b.some((item) => item.a.eq(1) && item.c.eq(2)),
    (t) => shared.or(t.b.none((item) => item.a.eq(1) || item.c.eq(2))),
    function (t) {
      const found = t.b.eq(2);
      found.and(t.a.eq(1));
      return found;
    },
  ])('warns of %s', (criteria) =>
    expect(warningsOf(criteria)).toEqual([expect.stringMatching(/test of a\b.*`.and\(\)`/)]),
  );

  it.each([
    (t) => t.a.eq(no || 1).or(t.b.eq(names[1] ?? 2)),
    (t) => (yes ? t.a.eq(1) : t.b.eq(2)),
    (t) => (yes && t.a.eq(1)) || t.b.eq(2),
    (t) => t.a.eq('t.a.eq(1) || x'),
    (t) => t.a.in(names.filter((t) => t.startsWith('x') || no)),
    (t) => anyOf(...names.map((name) => t.a.asNumber().eq(name.length)), shared).not(),
    (t) => t.a.eq(where((other) => other.b.eq(1)).isSatisfiedBy({})),
    (t) => {
      const first = t.a.eq(t.b);
      return t.c.every(shared).and(() => first.or(first));
    },
  ])('does not warn of %s', (criteria) => expect(warningsOf(criteria)).toEqual([]));

  it('starts afresh after criteria that threw', () => {
    expect(() => where((t) => t.a.eq(1).and(t.b.eq(undefined)))).toThrow('undefined');
    expect(warningsOf((t) => t.a.eq(1) && t.b.eq(2))).toHaveLength(1);
    expect(warningsOf((t) => t.a.eq(1))).toEqual([]);
  });

  it('warns the process once where no scope is open', () => {
    const { emitWarning } = process;
    const codes = [];
    process.emitWarning = (_, { code }) => codes.push(code);
    try {
      for (const b of [1, 2]) meets({ b }, (t) => t.a.eq(1) && t.b.eq(b));
    } finally {
      process.emitWarning = emitWarning;
    }
    expect(codes).toEqual(['DROPPED_CONDITION']);
  });
});
