import { sqlKind, useStore } from '@ambit/testing/stores';
import { EntitySchema } from 'typeorm';
import { make } from './library.js';
import { seed } from './seed.js';

class Mentor {}

class Person {
  id!: number;
  name!: string;
  mentor: Mentor | null = null;
}

const columns = {
  id: { type: 'int', primary: true },
  name: { type: 'text' },
  deletedAt: { type: 'timestamptz', nullable: true, deleteDate: true },
};
const entities = [
  new EntitySchema({
    name: 'Person',
    target: Person,
    columns,
    relations: { mentor: { type: 'many-to-one', target: 'Mentor', eager: true } },
  }),
  new EntitySchema({
    name: 'Mentor',
    target: Mentor,
    columns,
  }),
];

describe.each(['read', 'run'])('an eager reference in a %s scope', (scope) => {
  const db = useStore(sqlKind, { entities, ambit: { cache: [{ type: Person }] } });

  it('loads with matches and lookups, but only its key when it is soft-deleted', async () => {
    const mentors = [make(Mentor, { id: 1, name: 'Here' }), make(Mentor, { id: 2, name: 'Gone' })];
    const people = mentors.map((mentor, n) => make(Person, { id: n, name: 'P', mentor }));
    await seed(db.ambit, [...mentors, ...people]);
    await db.sql('update mentor set "deletedAt" = now() where id = 2');
    await db.ambit[scope](async () => {
      const matches = await db.ambit.repository(Person).matching((p) => p.name.eq('P'));
      for (const found of [matches, await db.ambit.lookup(Person).all()])
        expect(found.map(({ mentor }) => [mentor.id, mentor.name])).toEqual([
          [1, 'Here'],
          [2, undefined],
        ]);
    });
  });
});
