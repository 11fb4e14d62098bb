import type { Unit } from 'ambit-uow';
import { EntitySchema } from 'typeorm';
import { contract } from './contract/contract.js';
import { useStore } from './stores.js';

describe('the memory store', () => contract('memory'));

describe('what the memory store cannot do', () => {
  class Doubled {
    id = 1;
  }
  const doubled = new EntitySchema<any>({
    name: 'Doubled',
    target: Doubled,
    columns: {
      id: { type: 'integer', primary: true },
      twice: { type: 'integer', generatedType: 'STORED', asExpression: 'id * 2' },
    },
  });
  const db = useStore('memory', { entities: [doubled] });

  it.each([
    (uow: Unit) => uow.sql('select 1'),
    (uow: Unit) => uow.manager.find(Doubled),
    (uow: Unit) => uow.manager.save(new Doubled()),
  ])('refuses SQL, and connects to nothing (%#)', async (work) => {
    await expect(db.ambit.run<unknown>(work)).rejects.toMatchObject({ code: 'UNSUPPORTED_SQL' });
  });

  it('names a column that only PostgreSQL can fill', async () => {
    await expect(
      db.ambit.run(() => db.ambit.repository(Doubled).add(new Doubled())),
    ).rejects.toMatchObject({
      code: 'UNSUPPORTED_MAPPING',
      message: expect.stringContaining('Doubled.twice'),
    });
  });
});
