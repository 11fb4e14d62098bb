import fc from 'fast-check';
import { EntitySchema } from 'typeorm';
import { useStore, type StoreKind, type TestStoreOptions } from '../open-store.js';

class Reading {
  [column: string]: any;
}

class Log {
  [column: string]: any;
}

class Entry {
  [column: string]: any;
}

const at = (text: string) => new Date(text);

const COLUMNS = {
  taken: [{ type: 'timestamptz' }, at('2026-03-04T10:00:00.123Z'), at('1890-12-01T00:00:00Z')],
  noted: [{ type: 'timestamp' }, at('2026-03-04T10:00:00Z'), at('1999-01-02T23:59:59.999Z')],
  day: [{ type: 'date' }, '2026-03-04', '2026-04-03'],
  rate: [{ type: 'float8' }, 0.1 + 0.2, 1e-7 / 3],
  rough: [{ type: 'float4' }, 1.2345678, 16777216],
  blob: [{ type: 'bytea' }, Buffer.from([0, 92, 39, 255]), Buffer.from('\\001')],
  words: [{ type: 'text' }, 'a\\b \'€😀"', null],
  list: [{ type: 'text', array: true }, ['NULL', null, '\\'], []],
  times: [{ type: 'timestamptz', array: true }, [at('2026-03-04T10:00:00Z')], [null]],
  span: [{ type: 'daterange' }, '[2026-03-04,2026-04-03)', 'empty'],
  place: [{ type: 'point' }, { x: 0.1 + 0.2, y: 1 / 3 }, { x: 0, y: 0 }],
  data: [{ type: 'jsonb' }, { a: [0.1 + 0.2, '\\'] }, []],
} as const;

const columns = Object.fromEntries(
  Object.entries(COLUMNS).map(([name, [options]]) => [name, { ...options, nullable: true }]),
);
const id = { type: 'integer', primary: true } as const;
const entities = [
  new EntitySchema<any>({
    name: 'Reading',
    target: Reading,
    columns: { id: { type: 'timestamptz', primary: true }, ...columns },
  }),
  new EntitySchema<any>({
    name: 'Log',
    target: Log,
    columns: { id },
    relations: {
      entries: { type: 'one-to-many', target: 'Entry', inverseSide: 'log', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Entry',
    target: Entry,
    columns: { id, ...columns },
    relations: { log: { type: 'many-to-one', target: 'Log', inverseSide: 'entries' } },
  }),
];

// Values that `pg` makes come from outside Jest's realm, and would differ by their prototypes.
const plain = (value: unknown) => JSON.parse(JSON.stringify(value));
const valuesAt = (position: 1 | 2) =>
  Object.fromEntries(Object.entries(COLUMNS).map(([name, each]) => [name, each[position]]));

export function values(kind: StoreKind, options: TestStoreOptions): void {
  const db = useStore(kind, { ...options, entities });
  const readings = () => db.ambit.repository(Reading);
  const ids = [1, 2, 3, 4, 5, 6].map((day) => at(`2026-01-0${day}T00:00:00Z`));
  const add = (keys: Date[], position: 1 | 2) =>
    db.ambit.run(() => {
      for (const id of keys)
        readings().add(Object.assign(new Reading(), { id }, valuesAt(position)));
    });
  const stored = async (keys: Date[]) => plain(await db.ambit.read(() => readings().getMany(keys)));
  const expected = (keys: Date[], position: 1 | 2) =>
    plain(keys.map((id) => ({ id, ...valuesAt(position) })));

  it.each([1, 6])('come back as they were stored and edited, in %i rows', async (count) => {
    const keys = ids.slice(0, count);
    await add(keys, 1);
    expect(await stored(keys)).toEqual(expected(keys, 1));
    await db.ambit.run(async () => {
      for (const each of await readings().getMany(keys)) Object.assign(each, valuesAt(2));
    });
    expect(await stored(keys)).toEqual(expected(keys, 2));
  });

  it('come back from many children, whatever marks their text has', async () => {
    const mark = fc.constantFrom(...'"\\(),{} \n\ta€😀', 'NULL', '""', 'a longer run of words');
    const texts = fc.sample(fc.string({ unit: mark, maxLength: 6 }), { seed: 1, numRuns: 300 });
    const rows = texts.map((words, n) => ({ id: n, ...valuesAt(n % 2 ? 1 : 2), words }));
    const entries = rows.map((row) => Object.assign(new Entry(), row));
    const logs = db.ambit.repository(Log);
    await db.ambit.run(() => logs.add(Object.assign(new Log(), { id: 1, entries })));
    expect(plain((await db.ambit.read(() => logs.get(1))).entries)).toEqual(plain(rows));
  });

  it('are the same under a lock, in a savepoint and after its rollback', async () => {
    await add([ids[0]], 1);
    await db.ambit.run(async (uow) => {
      const found = await readings().get(ids[0], { lock: 'update' });
      const failing = async () => {
        Object.assign(found, valuesAt(2));
        await uow.flush();
        throw new Error('Undone');
      };
      await expect(db.ambit.run(failing, { propagation: 'nested' })).rejects.toThrow('Undone');
      await uow.refresh(found);
      expect(plain([found])).toEqual(expected([ids[0]], 1));
      expect(uow.changes()).toEqual([]);
    });
  });

  it('are found by what was loaded', async () => {
    await add([ids[0]], 1);
    await add([ids[1]], 2);
    const found = await db.ambit.read(async () => {
      const { taken, day, rate } = await readings().get(ids[0]);
      return readings().matching((each) =>
        each.taken.eq(taken).and(each.day.eq(day)).and(each.rate.eq(rate)),
      );
    });
    expect(plain(found)).toEqual(expected([ids[0]], 1));
  });
}
