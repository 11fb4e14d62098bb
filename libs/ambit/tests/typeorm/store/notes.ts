import { createTestDatabase } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';

export class Note {
  constructor(
    readonly id: number,
    public text: string,
  ) {}
}

export const entities = [
  new EntitySchema<Note>({
    name: 'Note',
    target: Note,
    tableName: 'notes',
    columns: { id: { type: 'int', primary: true }, text: { type: 'text' } },
  }),
];

export const NOTES = 'create table notes (id int primary key, text text not null)';

export const ask = async (url, sql, values?) =>
  (await withClient(url, (client) => client.query(sql, values))).rows;

const cleanUps: (() => unknown)[] = [];
export const afterTest = (cleanUp) => cleanUps.push(cleanUp);

afterEach(async () => {
  for (const cleanUp of cleanUps.splice(0).reverse()) await cleanUp();
});

export async function newDatabase(ddl?: string) {
  const { url, drop } = await createTestDatabase();
  afterTest(drop);
  if (ddl) await ask(url, ddl);
  return url as string;
}

export async function open(options, database: any = postgres) {
  const ambit = await createAmbit({
    databases: { main: database('dataSource' in options ? options : { entities, ...options }) },
  });
  afterTest(() => ambit.close());
  return {
    ambit,
    get notes() {
      return ambit.repository(Note);
    },
  };
}
