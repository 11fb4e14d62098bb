import { openStore, sqlKind, useStore } from '@ambit/testing/stores';
import { allOf, anyOf, where } from 'ambit-uow/domain';
import { from } from 'ambit-uow/typeorm';
import fc from 'fast-check';
import { EntitySchema } from 'typeorm';
import { make } from './library.js';
import { seed } from './seed.js';

class Sample {
  id!: number;
}
class Part {}

const letters = fc.constantFrom(...'aAbB éÉßσΣςİıi%_\\\'".*[(^$-\n\uffee😀');
const text = fc.array(letters, { maxLength: 3 }).map((list) => list.join(''));
const instant = (iso: string) => new Date(iso);

/** Each column's type, and its values. Few values, so that equal ones are common. */
const COLUMNS = {
  word: ['text', text],
  name: ['varchar', text],
  small: ['int', fc.constantFrom(-(2 ** 31), -10, -9, 0, 9, 10, 2 ** 31 - 1)],
  big: [
    'bigint',
    fc.constantFrom('-9223372036854775808', '9', '10', '9007199254740993', '9007199254740992'),
  ],
  exact: [
    'numeric',
    fc.constantFrom(
      '-10',
      '-9.5',
      '-0.01',
      '0',
      '0.00',
      '1.5',
      '1.50',
      '10',
      '0.1',
      '0.1000000000000000000001',
      'NaN',
    ),
  ],
  real: ['real', fc.constantFrom(-1.5, 0, 0.1, 0.3, 1e10, Infinity, NaN)],
  double: ['double precision', fc.constantFrom(-Infinity, -1e-300, 0, 0.1 + 0.2, 0.3, 1e21, NaN)],
  flag: ['boolean', fc.boolean()],
  at: [
    'timestamptz',
    fc.constantFrom(
      ...[
        '1800-01-01T00:00:00Z',
        '1969-12-31T23:59:59.999Z',
        '2024-02-29T23:00:00Z',
        '2024-02-29T23:00:00.010Z',
        '+012000-01-01T00:00:00Z',
      ].map(instant),
    ),
  ],
  day: ['date', fc.constantFrom('0999-12-31', '2024-02-29', '2024-10-01')],
  level: ['enum', fc.constantFrom('low', 'High', 'mid')],
  uuid: [
    'uuid',
    fc.constantFrom(...['0', '9', 'a'].map((d) => `${d.repeat(8)}-0000-4000-8000-${d.repeat(12)}`)),
  ],
} as const;
const NAMES = Object.keys(COLUMNS);

const key = fc.constantFrom('a', 'b', '0', 'length', 'constructor', '', 'a.b', `'"\\,{`);
const scalar = fc.oneof(
  fc.constantFrom(-1, 0, 1e-7, 9, 10, 1e21, '9', '10', '1e1', '.5', 'true', 'null', true, false),
  text,
);
const { json, document } = fc.letrec((tie) => ({
  json: fc.oneof(
    { maxDepth: 2 },
    { weight: 4, arbitrary: fc.option(scalar, { freq: 8 }) },
    fc.array(tie('json'), { maxLength: 3 }),
    tie('document'),
  ),
  document: fc.dictionary(key, tie('json'), { minKeys: 4, maxKeys: 7, noNullPrototype: true }),
}));

const columns = Object.fromEntries(
  Object.entries(COLUMNS).map(([name, [type]]) => [
    name,
    { type, nullable: true, ...(type === 'enum' && { enum: ['low', 'mid', 'High'] }) },
  ]),
);
const id = { type: 'int', primary: true };
const entities = [
  new EntitySchema({
    name: 'Sample',
    target: Sample,
    columns: {
      id,
      ...columns,
      tags: { type: 'text', array: true, nullable: true },
      doc: { type: 'jsonb', nullable: true },
    },
    relations: {
      parts: { type: 'one-to-many', target: 'Part', inverseSide: 'of', cascade: true },
      parent: { type: 'many-to-one', target: 'Sample', inverseSide: 'heirs' },
      heirs: { type: 'one-to-many', target: 'Sample', inverseSide: 'parent' },
      likes: { type: 'many-to-many', target: 'Sample', inverseSide: 'fans', joinTable: true },
      fans: { type: 'many-to-many', target: 'Sample', inverseSide: 'likes' },
    },
  }),
  new EntitySchema({
    name: 'Part',
    target: Part,
    columns: { id, ...columns },
    relations: { of: { type: 'many-to-one', target: 'Sample', inverseSide: 'parts' } },
  }),
];

const valueOf = (name: string) => fc.option(COLUMNS[name][1], { freq: 5 });
const values = fc.record(Object.fromEntries(NAMES.map((name) => [name, valueOf(name)])));
const drafts = fc.sample(
  fc.tuple(values, fc.array(values, { maxLength: 3 }), fc.option(fc.array(text, { maxLength: 3 }))),
  { seed: 11, numRuns: 40 },
);
const documents = fc.sample(fc.oneof({ weight: 6, arbitrary: document }, json), {
  seed: 12,
  numRuns: 40,
});
const samples = () =>
  drafts.map(([own, parts, tags], n) =>
    make(Sample, {
      ...own,
      id: n,
      tags,
      doc: structuredClone(documents[n]),
      parts: parts.map((part, m) => make(Part, { ...part, id: n * 10 + m })),
    }),
  );

/** The samples, joined by relations of each kind. */
function related() {
  const all: any[] = samples();
  for (const [n, sample] of all.entries()) {
    sample.parent = n % 5 === 0 ? null : all[Math.floor(n / 3)];
    sample.likes = all.filter((_, m) => (n * 7 + m * m) % 23 === 0);
  }
  for (const sample of all) {
    sample.heirs = all.filter(({ parent }) => parent === sample);
    sample.fans = all.filter(({ likes }) => likes.includes(sample));
  }
  return all;
}

// A tree is plain data, so that a failure prints it.
const comparison = fc
  .constantFrom(...NAMES)
  .chain((name) =>
    fc.oneof(
      fc.tuple(fc.constant(name), fc.constantFrom('eq', 'ne'), valueOf(name)),
      fc.tuple(fc.constant(name), fc.constantFrom('lt', 'lte', 'gt', 'gte'), COLUMNS[name][1]),
      fc.tuple(fc.constant(name), fc.constant('in'), fc.array(valueOf(name), { maxLength: 3 })),
    ),
  );
const search = fc.tuple(
  fc.constantFrom('word', 'name', 'level'),
  fc.constantFrom('contains', 'startsWith', 'endsWith', 'eq'),
  text,
  fc.record({ ignoreCase: fc.boolean() }),
);
const twoFields = fc
  .tuple(
    fc.constantFrom(['word', 'name'], ['big', 'exact'], ['exact', 'small'], ['at', 'at']),
    fc.constantFrom('eq', 'ne', 'lt', 'gte'),
  )
  .map(([[name, other], operator]) => [name, operator, { other }]);
const logic = (leaf) =>
  fc.letrec((tie) => ({
    tree: fc.oneof(
      { maxDepth: 3 },
      { weight: 3, arbitrary: leaf },
      fc.tuple(fc.constantFrom('all', 'any'), fc.array(tie('tree'), { maxLength: 3 })),
      fc.tuple(fc.constant('not'), tie('tree')),
    ),
  })).tree;
const test = fc.oneof(
  { weight: 5, arbitrary: comparison },
  { weight: 3, arbitrary: search },
  twoFields,
);
const tree = logic(
  fc.oneof(
    { weight: 8, arbitrary: test },
    {
      weight: 2,
      arbitrary: fc.tuple(
        fc.constant('parts'),
        fc.constantFrom('some', 'none', 'every'),
        logic(test),
      ),
    },
    fc.tuple(fc.constant('tags'), fc.constant('includes'), text),
  ),
);

const quantifier = fc.constantFrom('some', 'none', 'every');
const collection = fc.constantFrom('heirs', 'likes', 'fans');
const behind = fc.tuple(fc.constant('parent'), fc.integer({ min: 1, max: 2 }), test);
const far = fc.oneof(behind, fc.tuple(collection, quantifier, test), test);
const crossingTree = logic(
  fc.oneof(
    behind,
    fc.tuple(collection, quantifier, logic(far)),
    fc.tuple(
      fc.constantFrom('word', 'at'),
      fc.constantFrom('eq', 'lt'),
      fc.constant({ ofParent: true }),
    ),
  ),
);

const keys = fc.oneof({ weight: 3, arbitrary: fc.tuple(key) }, fc.tuple(key, key));
const range = fc.constantFrom('lt', 'lte', 'gt', 'gte');
const otherKeys = fc.record({ otherKeys: keys });
const jsonCall = fc.oneof(
  fc.tuple(fc.constantFrom('eq', 'ne'), fc.oneof(scalar, json, otherKeys)),
  fc.tuple(range, fc.oneof({ weight: 3, arbitrary: scalar }, otherKeys)),
  fc.tuple(fc.constant('in'), fc.array(json, { maxLength: 4 })),
  fc.tuple(fc.constant('includes'), fc.oneof(scalar, fc.constant([]))),
  fc.tuple(
    fc.constantFrom('contains', 'startsWith'),
    fc.oneof(letters, fc.constant('1')),
    fc.record({ ignoreCase: fc.boolean() }),
  ),
  fc.tuple(
    fc.constantFrom('eq', 'lt', 'gte'),
    fc.oneof(fc.constantFrom(9, '10.0', 0n), otherKeys),
    fc.constant({ asNumber: true }),
  ),
);
const jsonTest = fc.tuple(fc.constant('json'), keys, jsonCall);
const jsonTree = logic(
  fc.oneof(
    { weight: 4, arbitrary: jsonTest },
    fc.tuple(fc.constant('json'), keys, fc.tuple(quantifier, logic(jsonTest))),
  ),
);

/** @param inItem The paths start at an item of an array, and not at `doc`. */
function specifyJson([head, second, call], inItem = false) {
  if (head === 'not') return specifyJson(second, inItem).not();
  if (head !== 'json')
    return (head === 'all' ? allOf : anyOf)(...second.map((part) => specifyJson(part, inItem)));
  const [method, operand, options] = call;
  return where((root) => {
    const at = (path) => path.reduce((field, name) => field[name], inItem ? root : root.doc);
    if (['some', 'none', 'every'].includes(method))
      return at(second)[method](specifyJson(operand, true));
    const field = options?.asNumber ? at(second).asNumber() : at(second);
    return field[method](operand?.otherKeys ? at(operand.otherKeys) : operand, options);
  });
}

function specify([head, second, operand, options], hops = 0) {
  if (head === 'parent') return specify(operand, second);
  if (head === 'not') return specify(second).not();
  if (head === 'all' || head === 'any')
    return (head === 'all' ? allOf : anyOf)(...second.map((part) => specify(part)));
  return where((root) => {
    const fields = hops === 0 ? root : hops === 1 ? root.parent : root.parent.parent;
    if (['parts', 'heirs', 'likes', 'fans'].includes(head))
      return fields[head][second](specify(operand));
    if (operand?.ofParent) return fields[head][second](fields.parent[head]);
    const field = head === 'big' || head === 'exact' ? fields[head].asNumber() : fields[head];
    return field[second](operand?.other ? fields[operand.other] : operand, options);
  });
}

describe('memory and PostgreSQL', () => {
  const db = useStore(sqlKind, { entities });
  const idsOf = (list) => list.map((sample) => sample.id);

  // A collation in which 'a' < 'B', as most databases have, where the server has one.
  beforeAll(async () => {
    const [linguistic] = await db.sql(`select from pg_collation where collname = 'en-x-icu'`);
    if (!linguistic || sqlKind !== 'postgres') return;
    for (const table of ['sample', 'part'])
      await db.sql(`alter table ${table} alter word type text collate "en-x-icu"`);
  });

  it('agree on every specification: stored, pending, projected and on plain objects', async () => {
    await seed(db.ambit, samples());
    const repository = db.ambit.repository(Sample);
    const objects = samples();
    const order = fc.dictionary(fc.constantFrom(...NAMES), fc.constantFrom('asc', 'desc'), {
      maxKeys: 2,
    });
    const sizes = new Set<number>();

    // This unit has replaced every stored row with a pending twin, so it answers from memory.
    const pending = db.ambit.open();
    await pending.run(async () => {
      for (const stored of await repository.matching(allOf())) repository.remove(stored);
      for (const twin of samples()) repository.add(twin);
    });
    await fc
      .assert(
        fc.asyncProperty(tree, order, async (description, orderBy) => {
          const specification = specify(description);
          const expected = idsOf(objects.filter(specification.isSatisfiedBy));
          const [stored, projected] = await db.ambit.read(async () => [
            await repository.matching(specification, { orderBy }),
            await from(Sample)
              .where(specification)
              .select((s) => ({ id: s.id }))
              .all(),
          ]);
          const inMemory = await pending.run(() => repository.matching(specification, { orderBy }));
          expect(idsOf(projected)).toEqual(expected);
          expect(idsOf(stored).sort((a, b) => a - b)).toEqual(expected);
          expect(idsOf(inMemory)).toEqual(idsOf(stored));
          sizes.add(expected.length);
        }),
        { seed: 4, numRuns: 400 },
      )
      .then(() => pending.run((uow) => expect(uow.changes()).not.toHaveLength(0)))
      .finally(() => pending.rollback());
    expect(sizes.size).toBeGreaterThan(30);
  }, 120_000);

  it('agree on paths into JSON, and on sorts by them', async () => {
    const memory = await openStore('memory', { entities });
    for (const { ambit } of [db, memory]) await seed(ambit, samples());
    const objects = samples();
    const paths = ['doc.a', 'doc.0', 'doc.length', 'doc.b.a', `doc.'"\\,{`];
    const sort = fc.tuple(fc.constantFrom(...paths), fc.constantFrom('asc', 'desc'));
    const sizes = new Set<number>();
    await fc
      .assert(
        fc.asyncProperty(jsonTree, sort, async (description, [path, direction]) => {
          const specification = specifyJson(description);
          const expected = idsOf(objects.filter(specification.isSatisfiedBy));
          const orderBy = { [path]: direction };
          const [stored, inMemory] = await Promise.all(
            [db, memory].map(({ ambit }) =>
              ambit.read(() => ambit.repository(Sample).matching(specification, { orderBy })),
            ),
          );
          const projection = from(Sample)
            .where(specification)
            .select((s) => ({ id: s.id }))
            .orderBy({ value: direction }, (s) => ({ value: s[path] }));
          expect(idsOf(stored).sort((a, b) => a - b)).toEqual(expected);
          expect(idsOf(inMemory)).toEqual(idsOf(stored));
          expect(idsOf(await db.ambit.read(() => projection.all()))).toEqual(idsOf(stored));
          sizes.add(expected.length);
        }),
        { seed: 6, numRuns: 300, endOnFailure: true },
      )
      .finally(() => memory.close());
    expect(sizes.size).toBeGreaterThan(20);
  }, 120_000);

  it('agree on specifications and sorts that cross relations', async () => {
    const memory = await openStore('memory', { entities });
    for (const { ambit } of [db, memory]) await seed(ambit, related());
    const objects = related();
    const paths = NAMES.flatMap((name) => [name, `parent.${name}`, `parent.parent.${name}`]);
    const order = fc.dictionary(fc.constantFrom(...paths), fc.constantFrom('asc', 'desc'), {
      maxKeys: 2,
    });
    const sizes = new Set<number>();
    await fc
      .assert(
        fc.asyncProperty(crossingTree, order, async (description, orderBy) => {
          const specification = specify(description);
          const expected = idsOf(objects.filter(specification.isSatisfiedBy));
          const [stored, inMemory] = await Promise.all(
            [db, memory].map(({ ambit }) =>
              ambit.read(() => ambit.repository(Sample).matching(specification, { orderBy })),
            ),
          );
          expect(idsOf(stored).sort((a, b) => a - b)).toEqual(expected);
          expect(idsOf(inMemory)).toEqual(idsOf(stored));
          sizes.add(expected.length);
          // A projection compares two tables only in `whereSql`.
          if (JSON.stringify(description).includes('ofParent')) return;
          const projection = from(Sample)
            .where(specification)
            .select((s) => ({ id: s.id }));
          expect(idsOf(await db.ambit.read(() => projection.all()))).toEqual(expected);
        }),
        { seed: 5, numRuns: 150, endOnFailure: true },
      )
      .finally(() => memory.close());
    expect(sizes.size).toBeGreaterThan(20);
  }, 120_000);
});
