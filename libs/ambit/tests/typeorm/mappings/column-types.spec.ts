import { sqlKind } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { EntitySchema, type EntitySchemaColumnOptions } from 'typeorm';
import { useMapping } from './use-mapping.js';

type Case = [options: EntitySchemaColumnOptions, first: unknown, second: unknown];

const at = (text: string) => new Date(text);
const list = (type: EntitySchemaColumnOptions['type'], more = {}) => ({
  type,
  array: true,
  ...more,
});

const CASES: Record<string, Case> = {
  smallint: [{ type: 'smallint' }, -32768, 32767],
  integer: [{ type: 'integer' }, 0, -2147483648],
  bigint: [{ type: 'bigint' }, '9223372036854775807', '-9007199254740993'],
  numeric: [{ type: 'numeric' }, '0.10000000000000000000000000010', 'NaN'],
  real: [{ type: 'real' }, 1.5, -Infinity],
  double: [{ type: 'double precision' }, 0.1 + 0.2, 5e-324],
  boolean: [{ type: 'boolean' }, false, true],
  text: [{ type: 'text' }, '', 'NULL "\\ ,{}\n😀'],
  varchar: [{ type: 'varchar', length: 3 }, '😀😀😀', ' a '],
  char: [{ type: 'char', length: 3 }, 'abc', 'a  '],
  bytea: [{ type: 'bytea' }, Buffer.from([0, 255, 92, 34]), Buffer.alloc(0)],
  bit: [{ type: 'bit', length: 4 }, '1010', '0001'],
  varbit: [{ type: 'varbit' }, '1', '0011'],
  uuid: [
    { type: 'uuid' },
    '00000000-0000-0000-0000-000000000000',
    'a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11',
  ],
  date: [{ type: 'date' }, '2024-02-29', '1066-10-14'],
  time: [{ type: 'time' }, '23:59:59.999999', '00:00:00'],
  timetz: [{ type: 'timetz' }, '10:00:00+02', '10:00:00-05:30'],
  timestamp: [{ type: 'timestamp' }, at('2024-06-01T12:00:00.001Z'), at('1969-12-31T23:59:59Z')],
  timestamptz: [{ type: 'timestamptz' }, at('1800-01-01T00:00:00Z'), at('+012345-01-01T00:00:00Z')],
  json: [{ type: 'json' }, [1, { a: null }], 'a string'],
  jsonb: [{ type: 'jsonb' }, { b: [1.5, '"'], a: { '': false } }, []],
  jsonb_scalar: [{ type: 'jsonb' }, 0, 'null'],
  xml: [{ type: 'xml' }, '<a b="c"/>', '<d>e</d>'],
  inet: [{ type: 'inet' }, '192.0.2.1', '2001:db8::/32'],
  cidr: [{ type: 'cidr' }, '192.0.2.0/24', '2001:db8::/32'],
  macaddr: [{ type: 'macaddr' }, '08:00:2b:01:02:03', '08:00:2b:01:02:04'],
  point: [{ type: 'point' }, { x: 1.5, y: -2 }, { x: 0, y: 0 }],
  circle: [{ type: 'circle' }, { x: 1, y: 2, radius: 3 }, { x: 0, y: 0, radius: 1 }],
  box: [{ type: 'box' }, '(2,2),(0,0)', '(3,3),(1,1)'],
  polygon: [{ type: 'polygon' }, '((0,0),(1,1),(1,0))', '((0,0),(2,2),(2,0))'],
  int4range: [{ type: 'int4range' }, '[1,5)', 'empty'],
  daterange: [{ type: 'daterange' }, '[2024-01-01,2024-02-01)', '[2024-01-01,)'],
  int4multirange: [{ type: 'int4multirange' }, '{[1,3),[5,7)}', '{}'],
  tsvector: [{ type: 'tsvector' }, "'a' 'b'", "'c':1"],
  enum: [{ type: 'enum', enum: ['new', 'a "b", c'] }, 'new', 'a "b", c'],
  numeric_enum: [{ type: 'enum', enum: [0, 1] }, 0, 1],
  simple_array: [{ type: 'simple-array' }, ['a', 'b'], []],
  simple_json: [{ type: 'simple-json' }, { a: 1 }, [null]],
  integers: [list('integer'), [1, null, 3], []],
  matrix: [
    list('integer'),
    [
      [1, 2],
      [3, 4],
    ],
    [[5]],
  ],
  bigints: [list('bigint'), ['9007199254740993'], ['-1', null]],
  numerics: [list('numeric'), ['0.1000000000000000000001'], ['1.50']],
  booleans: [list('boolean'), [true, false], [null]],
  texts: [list('text'), ['NULL', null, '', ' {a,"b"}\\'], ['😀']],
  varchars: [list('varchar', { length: 3 }), ['abc'], ['a', 'b']],
  byteas: [list('bytea'), [Buffer.from([0, 92])], [Buffer.from('"')]],
  moments: [list('timestamptz'), [at('2024-06-01T12:00:00.001Z')], []],
  jsonbs: [list('jsonb'), [{ a: '"' }, [1]], [{}]],
  enums: [list('enum', { enum: ['a', 'b c'] }), ['b c', 'a'], []],
};

class Sample {
  [column: string]: any;
}

const schema = new EntitySchema<any>({
  name: 'Sample',
  target: Sample,
  columns: {
    id: { type: 'integer', primary: true },
    interval: { type: 'interval', nullable: true },
    money: { type: 'money', nullable: true },
    ...Object.fromEntries(
      Object.entries(CASES).map(([name, [options]]) => [name, { ...options, nullable: true }]),
    ),
  },
});

// Values that `pg` makes come from outside Jest's realm, and would differ by their prototypes.
const plain = (value: unknown) =>
  JSON.stringify(value, (_, item) => (typeof item === 'number' ? `n${item}` : item));

const sample = (id: number, values: object) => Object.assign(new Sample(), { id }, values);
const valuesAt = (position: 1 | 2) =>
  Object.fromEntries(Object.entries(CASES).map(([name, each]) => [name, each[position]]));

describe("PostgreSQL's column types", () => {
  const { db, add, load, edit } = useMapping(sqlKind, { entities: [schema] });

  it.each(Object.entries(CASES))(
    '%s is inserted, updated and emptied',
    async (name, [, first, second]) => {
      const stored = async (id: number) => JSON.parse(plain((await load(Sample, id))[name]));
      await add(
        sample(1, { [name]: first }),
        sample(2, { [name]: second }),
        sample(3, { [name]: null }),
      );
      expect([await stored(1), await stored(2), await stored(3)]).toEqual(
        JSON.parse(plain([first, second, null])),
      );
      await edit(Sample, 1, (loaded) => (loaded[name] = second));
      await edit(Sample, 2, (loaded) => (loaded[name] = null));
      expect([await stored(1), await stored(2)]).toEqual(JSON.parse(plain([second, null])));
    },
  );

  it('copies an interval and money from one row to another', async () => {
    await add(sample(1, { interval: '1 year -2 days 03:04:05.678', money: '1234.56' }));
    const { interval, money } = await load(Sample, 1);
    await add(sample(2, { interval, money }));
    const distinct = await db.sql('select distinct "interval"::text, money::numeric from sample');
    expect(distinct).toEqual([{ interval: '1 year -2 days +03:04:05.678', money: '1234.56' }]);
  });

  it.each([
    ['interval', { hours: 2 }, '02:00:00'],
    ['interval', { days: -1, minutes: 90, milliseconds: 5 }, '-1 days +01:30:00.005'],
    ['interval', { seconds: 1.5, milliseconds: 250 }, '00:00:01.75'],
    ['interval', {}, '00:00:00'],
    ['interval', { toJSON: () => 'P1DT2H' }, '1 day 02:00:00'],
    ['numeric', { toJSON: () => '1.50' }, '1.50'],
    ['bytea', new Uint8Array([1, 2]).buffer, '\\x0102'],
  ])('stores for %s the value %p as %p', async (name, value, text) => {
    await add(sample(1, { [name]: value }));
    expect(await db.sql(`select "${name}"::text as text from sample`)).toEqual([{ text }]);
  });

  it('keeps the instant of a timestamp that is given as text with an offset', async () => {
    await add(sample(1, { timestamp: '2024-06-01T12:00:00.001234+05:45' }));
    expect((await load(Sample, 1)).timestamp.toISOString()).toBe('2024-06-01T06:15:00.001Z');
    expect(await db.sql(`select to_char("timestamp", 'US') as micros from sample`)).toEqual([
      { micros: '001234' },
    ]);
  });

  it('keeps the microseconds of a timestamp that was not edited', async () => {
    await db.sql(
      "insert into sample (id, timestamptz) values (1, '2024-01-01 00:00:00.123456+00')",
    );
    await edit(Sample, 1, (loaded) => (loaded.text = 'edited'));
    expect(await db.sql("select to_char(timestamptz, 'US') as micros from sample")).toEqual([
      { micros: '123456' },
    ]);
  });

  it.each([
    ['varchar', 'abcd'],
    ['char', 'abcd'],
    ['varchars', ['abcd']],
    ['bit', '10101'],
    ['enum', 'other'],
    ['date', '2023-02-29'],
    ['date', new Date(NaN)],
    ['timestamptz', new Date(NaN)],
    ['bigint', 2 ** 60 + 0.5e3],
    ['jsonb', { a: '\0' }],
    ['simple_array', ['a,b']],
    ['matrix', [[1], [2, 3]]],
    ['interval', { hours: 2, fortnights: 1 }],
    ['interval', [1, 2]],
    ['interval', new Date(0)],
    ['date', 1700000101],
    ['time', 101500],
    ['timestamptz', { year: 2024, month: 1, day: 2 }],
    ['money', { amount: 5 }],
    ['bytea', [1, 2]],
    ['bytea', { type: 'Buffer', data: [1] }],
    ['bytea', 7],
    ['xml', { a: 1 }],
    ['tsvector', ['a', 'b']],
    ['jsonb', new Map([['a', 1]])],
    ['json', { tags: [new Set([1])] }],
    ['jsonb', { ratio: NaN }],
    ['simple_json', { at: new Date(NaN) }],
    ['texts', new Set(['a'])],
    ['integers', {}],
    ['simple_array', [{ a: 1 }]],
    ['simple_array', ['a', null]],
    ['simple_array', new Set(['a'])],
  ])('refuses for %s the value %p, and never alters it to fit', async (name, value) => {
    await add(sample(1, {}));
    const error = { code: 'INVALID_VALUE' };
    await expect(add(sample(2, { [name]: value }))).rejects.toMatchObject(error);
    await expect(edit(Sample, 1, (loaded) => (loaded[name] = value))).rejects.toMatchObject(error);
  });
});

describeOnServer('a load of every type, with no edit', () => {
  const { db, add, repository } = useMapping('postgres', { entities: [schema], proxy: true });

  it('sends nothing at the commit', async () => {
    await add(sample(1, valuesAt(1)), sample(2, valuesAt(2)));
    db.proxy.reset();
    await db.ambit.run(() => repository(Sample).getMany([1, 2]));
    expect(db.proxy.roundTrips).toBe(1);
  });
});
