import { useStore } from '@ambit/testing/stores';
import { EntitySchema } from 'typeorm';
import { GROUP, heat, together } from './stage.js';

class Sample {
  [field: string]: any;
}

const nullable = (type: string, more = {}) => ({ type, nullable: true, ...more }) as any;
const entities = [
  new EntitySchema<any>({
    name: 'Sample',
    target: Sample,
    columns: {
      id: { type: 'int', primary: true },
      version: { type: 'int', version: true },
      updatedAt: { type: 'timestamptz', precision: 3, updateDate: true },
      deletedAt: nullable('timestamptz', { deleteDate: true }),
      money: nullable('numeric', { precision: 10, scale: 2 }),
      exact: nullable('numeric'),
      big: nullable('bigint'),
      ratio: nullable('float8'),
      short: nullable('real'),
      flag: nullable('boolean'),
      code: nullable('varchar', { length: 3 }),
      padded: nullable('char', { length: 3 }),
      token: nullable('uuid'),
      day: nullable('date'),
      moment: nullable('timestamptz'),
      local: nullable('timestamp'),
      second: nullable('timestamptz', { precision: 0 }),
      document: nullable('jsonb'),
    },
  }),
];
const MOMENT = new Date('2030-01-31T09:00:00.750Z');

/** A member must read what the one before it wrote just as it will be stored. */
export function storedValues(): void {
  const db = useStore('postgres', { entities, proxy: true });
  const sample = () => db.ambit.repository(Sample).find(1);

  it.each<[object, 'predicted' | 'read back']>([
    [{ money: 12.5, exact: '1.500', big: '+7', ratio: 0.1 + 0.2, flag: true }, 'predicted'],
    [{ code: 'ab', token: 'A0EEBC999C0B4EF8BB6D6BB9BD380A11', day: '2030-01-31' }, 'predicted'],
    [{ moment: MOMENT, local: MOMENT, money: '0.00', exact: 0, code: null }, 'predicted'],
    [{ money: '1.005' }, 'read back'],
    [{ money: '-0' }, 'read back'],
    [{ short: 0.123456789 }, 'read back'],
    [{ code: 'abc  ' }, 'read back'],
    [{ padded: 'a' }, 'read back'],
    [{ second: MOMENT }, 'read back'],
    [{ document: { bb: 1, a: 2 } }, 'read back'],
    [{ deletedAt: MOMENT }, 'read back'],
  ])('%j is %s', async (values, way) => {
    await db.sql(
      `insert into sample (id, version, code, "updatedAt") values (1, 1, 'x', '2000-01-01')`,
    );
    await heat(db.ambit, Sample, 1);
    db.proxy.reset();
    const edit = async () => void Object.assign(await sample(), values);
    const [error, seen] = await together(db.ambit, [
      edit,
      async () => JSON.stringify(await sample()),
    ]);
    expect([error, db.proxy.roundTrips]).toEqual([undefined, way === 'predicted' ? 2 : 3]);
    expect(seen).toBe(JSON.stringify(await db.ambit.run(sample, GROUP)));
  });
}
