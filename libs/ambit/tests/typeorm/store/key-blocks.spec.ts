import { describeOnServer, startProxy } from '@tools/postgres';
import { createAmbit } from 'ambit-uow';
import { postgres } from 'ambit-uow/typeorm';
import { EntitySchema } from 'typeorm';
import { afterTest, ask, newDatabase, Note } from './notes.js';

class Folder {
  declare id: number;
  notes = [new Note(undefined as never, 'first')];
}

const id = { type: 'int', primary: true, generated: true } as const;
const entities = [
  new EntitySchema<Folder>({
    name: 'Folder',
    target: Folder,
    columns: { id },
    relations: {
      notes: { type: 'one-to-many', target: 'Note', inverseSide: 'folder', cascade: true },
    },
  }),
  new EntitySchema<any>({
    name: 'Note',
    target: Note,
    columns: { id, text: { type: 'text' } },
    relations: { folder: { type: 'many-to-one', target: 'Folder', inverseSide: 'notes' } },
  }),
];

const newTables = (key: string) =>
  newDatabase(`create sequence "it's";
    create table folder (id ${key} primary key, name text);
    create table note (id serial primary key, text text, "folderId" int references folder)`);

async function connect(url: string, keyBlockSize?: number) {
  const proxy = await startProxy(url);
  afterTest(() => proxy.close());
  const main = postgres({ url: proxy.url, entities, keyBlockSize });
  const ambit = await createAmbit({ databases: { main } });
  afterTest(() => ambit.close());
  const folders = ambit.repository(Folder);
  /** Adds folders in one unit, and gives their keys. */
  const add = async (count = 1) => {
    const made = Array.from({ length: count }, () => new Folder());
    await ambit.run(() => made.forEach((folder) => folders.add(folder)));
    return made.map((folder) => folder.id);
  };
  const tripsOfTen = async () => {
    proxy.reset();
    for (let n = 0; n < 10; n++) await add();
    return proxy.roundTrips;
  };
  return { ambit, folders, add, tripsOfTen };
}

describeOnServer('keys reserved in blocks', () => {
  it.each([
    ['serial', undefined, 20],
    ['serial', 5, 12],
    ['int generated always as identity', 5, 12],
    [`int default nextval('"it''s"')`, 5, 12],
    [`int default nextval('"it''s"') + 1000`, 5, 20],
  ])(
    'with a key of %s and blocks of %s, take %i round trips for ten units',
    async (key, size, trips) => {
      const url = await newTables(key);
      expect(await (await connect(url, size)).tripsOfTen()).toBe(trips);
      expect(await ask(url, 'select distinct "folderId" from note')).toHaveLength(10);
    },
  );

  it('use up the block before the next, which is as large as the need', async () => {
    const { ambit, folders, add } = await connect(await newTables('serial'), 3);
    expect([await add(2), await add(6)]).toEqual([
      [1, 2],
      [3, 4, 5, 6, 7, 8],
    ]);
    expect(await ambit.run(() => folders.nextId())).toBe(9);
    expect(await add()).toEqual([10]);
  });

  it('give no key twice among racing units and processes', async () => {
    const url = await newTables('serial');
    const processes = [await connect(url, 4), await connect(url, 4), await connect(url)];
    const client = async ({ add }: (typeof processes)[number]) => [
      ...(await add(3)),
      ...(await add(2)),
    ];
    const keys = await Promise.all([...processes, ...processes, ...processes].map(client));
    expect(new Set(keys.flat()).size).toBe(45);
    expect(await ask(url, 'select distinct "folderId" from note')).toHaveLength(45);
  });
});
