import { failureOf } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { DataSource, EntitySchema } from 'typeorm';
import { afterTest, ask, entities, newDatabase, Note, open } from './notes.js';

const legacy = new EntitySchema<any>({
  name: 'legacy',
  columns: { id: { type: 'int', primary: true } },
});

async function existingApp(options = {}) {
  const url = await newDatabase();
  const dataSource = await new DataSource({
    type: 'postgres',
    url,
    entities: [...entities, legacy],
    synchronize: true,
    poolSize: 2,
  }).initialize();
  afterTest(() => dataSource.destroy());
  const rows = dataSource.getRepository(legacy);
  return { url, dataSource, rows, ...(await open({ dataSource, entities: [Note], ...options })) };
}

describeOnServer("an application's own data source", () => {
  it('stays open, and as it was, after Ambit closes', async () => {
    const { ambit, notes, dataSource } = await existingApp({ joinRepositories: true });
    await ambit.run(() => notes.add(new Note(1, 'a')));
    await ambit.close();
    expect(await dataSource.manager.count(Note)).toBe(1);
    expect(Object.hasOwn(dataSource, 'createQueryRunner')).toBe(false);
  });

  it('is refused before it is initialized, and for an entity that Ambit cannot track', async () => {
    const { dataSource, url } = await existingApp();
    await expect(open({ dataSource })).rejects.toMatchObject({
      code: 'UNSUPPORTED_MAPPING',
      aggregate: 'legacy',
    });
    await expect(open({ dataSource: new DataSource({ type: 'postgres', url }) })).rejects.toThrow(
      /is not initialized/,
    );
  });

  it.each([
    [false, [{ id: 1 }]],
    [true, []],
  ])('with joinRepositories %s leaves %j of a unit that fails', async (joinRepositories, left) => {
    const { ambit, rows, url } = await existingApp({ joinRepositories });
    const error = await failureOf(
      ambit.run(() => rows.save({ id: 1 }).then(() => Promise.reject(new Error('Late')))),
    );
    expect(error.message).toBe('Late');
    expect(await ask(url, 'select id from legacy')).toEqual(left);
  });

  it('shows pending changes to a joined repository, and makes its transaction a nested scope', async () => {
    const { ambit, notes, rows, dataSource, url } = await existingApp({ joinRepositories: true });
    await ambit.run(async () => {
      notes.add(new Note(1, 'pending'));
      expect(await dataSource.getRepository(Note).createQueryBuilder().getCount()).toBe(1);
      await rows.insert({ id: 1 });
      const twin = dataSource.transaction((manager) =>
        manager.insert(legacy, { id: 2 }).then(() => rows.insert({ id: 1 })),
      );
      expect(await failureOf(twin)).toMatchObject({ code: 'CONSTRAINT' });
      expect(await ask(url, 'select id from legacy')).toEqual([]);
    });
    await rows.save({ id: 3 });
    expect(await ask(url, 'select id from legacy order by id')).toEqual([{ id: 1 }, { id: 3 }]);
  });

  it('has its subscribers heard, also those that are added later', async () => {
    const { ambit, notes, dataSource } = await existingApp();
    dataSource.subscribers.push({
      listenTo: () => Note,
      beforeInsert: ({ entity }) => void (entity.text += '!'),
    });
    await ambit.run(() => notes.add(new Note(1, 'heard')));
    expect(await dataSource.query('select text from notes')).toEqual([{ text: 'heard!' }]);
  });
});
