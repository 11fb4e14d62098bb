import assert from 'node:assert';
import { failureOf } from '@ambit/testing/stores';
import { describeOnServer } from '@tools/postgres';
import { AmbitError } from 'ambit-uow';
import { DataSource, EntitySchema, QueryFailedError } from 'typeorm';
import { afterTest, ask, entities, newDatabase, Note, open } from './notes.js';

const legacy = new EntitySchema<any>({
  name: 'legacy',
  columns: { id: { type: 'int', primary: true } },
});

const frozen = new EntitySchema<any>({
  name: 'frozen',
  columns: {
    id: { type: 'int', primary: true },
    revision: { type: 'int', version: true, update: false },
  },
});

async function existingApp(options = {}, own = {}) {
  const url = await newDatabase();
  const dataSource = await new DataSource({
    type: 'postgres',
    url,
    entities: [...entities, legacy, frozen],
    synchronize: true,
    poolSize: 2,
    ...own,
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

  describe('has a logger, which', () => {
    async function logged(own = {}) {
      const heard: any[][] = [];
      const hear =
        (kind: string) =>
        (...args: unknown[]) =>
          void heard.push([kind, ...args]);
      const quiet = () => undefined;
      const logger = {
        logQuery: hear('query'),
        logQueryError: hear('error'),
        logQuerySlow: hear('slow'),
        logSchemaBuild: quiet,
        log: quiet,
      };
      const app = await existingApp({ joinRepositories: true }, { logger, ...own });
      heard.length = 0;
      const of = (kind: string, text: RegExp) =>
        heard.filter(([one, ...args]) => one === kind && args.some((arg) => text.test(`${arg}`)));
      return { ...app, logger, of };
    }

    it("hears once of each statement: Ambit's, `uow.sql`'s and its own", async () => {
      const { ambit, notes, rows, of } = await logged();
      await ambit.run(async (uow) => {
        await rows.insert({ id: 1 });
        await uow.sql('select $1::text as mine', ['x']);
        notes.add(new Note(1, 'hello'));
      });
      const texts = [/INSERT INTO "legacy"/, /as mine/, /hello/, /^COMMIT$/];
      expect(texts.map((text) => of('query', text).length)).toEqual([1, 1, 1, 1]);
      expect(of('query', /as mine/)[0][2]).toEqual(['x']);
    });

    it('hears of a failure, and not of the statements that the server skipped', async () => {
      const { ambit, notes, logger, of } = await logged();
      await ambit.run(() => notes.add(new Note(1, 'a')));
      await failureOf(ambit.run(() => notes.add(new Note(1, 'again'))));
      expect(of('error', /again/)).toHaveLength(1);
      expect(of('query', /^COMMIT$/)).toHaveLength(1);

      logger.logQuery = () => assert.fail('The disk is full.');
      await ambit.run(() => notes.add(new Note(2, 'b')));
      expect(await ambit.read(() => notes.count())).toBe(2);
    });

    it('hears once of a round trip that passes `maxQueryExecutionTime`', async () => {
      const { ambit, rows, of } = await logged({ maxQueryExecutionTime: 5 });
      await ambit.run((uow) => uow.sql('select pg_sleep(0.01) as ours'));
      await ambit.run(() => rows.query('select pg_sleep(0.01) as theirs'));
      expect([of('slow', /ours/).length, of('slow', /theirs/).length]).toEqual([1, 1]);
    });

    it('is not called until logging is turned on', async () => {
      const { ambit, notes, dataSource } = await existingApp();
      const heard: string[] = [];
      const listen = () => (dataSource.logger.logQuery = (text) => void heard.push(text));
      listen();
      await ambit.run(() => notes.add(new Note(1, 'a')));
      expect(heard).toEqual([]);
      dataSource.setOptions({ logging: true });
      listen();
      await ambit.run(() => notes.add(new Note(2, 'a')));
      expect(heard).toContain('COMMIT');
    });
  });

  it('is refused before it is initialized, and for an entity that Ambit cannot track', async () => {
    const { dataSource, url } = await existingApp();
    await expect(open({ dataSource })).rejects.toMatchObject({
      code: 'UNSUPPORTED_MAPPING',
      aggregate: 'frozen',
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

describeOnServer('old code under joinRepositories', () => {
  const joined = (own = {}) => existingApp({ joinRepositories: true }, own);

  it("gets TypeORM's error, which is Ambit's too", async () => {
    const { ambit, rows } = await joined();
    const insert = () => rows.insert({ id: 1 });
    await insert();
    const [outside, inside] = [await failureOf(insert()), await failureOf(ambit.run(insert))];
    const { name, message, query, parameters, detail, constraint } = outside;
    expect(inside).toMatchObject({ name, message, query, parameters, detail, constraint });
    expect(inside).toMatchObject({ code: 'CONSTRAINT', sqlState: '23505', columns: ['id'] });
    expect(inside.driverError.code).toBe('23505');
    expect(inside.cause).toBe(inside.driverError);
    expect([inside instanceof QueryFailedError, inside instanceof AmbitError]).toEqual([
      true,
      true,
    ]);
  });

  it('is not blamed for the failure of a flush ahead of it', async () => {
    const { ambit, notes, rows } = await joined();
    await ambit.run(() => notes.add(new Note(1, 'first')));
    const error = await failureOf(ambit.run(() => (notes.add(new Note(1, 'twin')), rows.count())));
    expect([error.code, error instanceof QueryFailedError]).toEqual(['CONSTRAINT', false]);
  });

  it('is retried after a serialization failure, also when it swallowed the error', async () => {
    const { ambit, dataSource } = await joined();
    const fail = () => dataSource.query("do $$ begin raise sqlstate '40001'; end $$");
    const attempts = [fail, () => failureOf(fail()), () => undefined];
    await ambit.run(() => attempts.shift()?.(), { retry: 2 });
    expect(attempts).toEqual([]);
  });

  it('is heard by the logger and the subscribers, as it is outside', async () => {
    const heard: unknown[] = [];
    const logger = {
      logQuery: (query, values) => heard.push(['query', query, values]),
      logQueryError: ({ code }, query) => heard.push(['error', code, query]),
      logQuerySlow: (_, query) => query.includes('sleep') && heard.push(['slow', query]),
      logSchemaBuild() {},
      log() {},
    };
    const { ambit, dataSource } = await joined({ logger, maxQueryExecutionTime: 1 });
    dataSource.subscribers.push({
      beforeQuery: ({ query }) => void heard.push(['before', query]),
      afterQuery: ({ success, error }) => void heard.push(['after', success, error?.code]),
    });
    const oldCode = async () => {
      heard.length = 0;
      await dataSource.query('select pg_sleep($1)', [0.01]);
      await dataSource.query('select 1 / 0');
    };
    await failureOf(oldCode());
    const outside = [...heard];
    await failureOf(ambit.run(oldCode));
    expect(outside).toHaveLength(8);
    const ofTransaction = /^(BEGIN|ROLLBACK|select pg_current_xact_id)/;
    expect(heard.filter(([, text]: any) => !ofTransaction.test(text))).toEqual(outside);
  });

  it.each(['read', 'run'])('fills and uses the query cache in `%s`', async (scope) => {
    const { ambit, rows } = await joined({ cache: { duration: 600_000 }, poolSize: 1 });
    const cached = () => ambit[scope](() => rows.find({ cache: true }));
    await rows.insert({ id: 1 });
    await cached();
    await rows.insert({ id: 2 });
    expect(await cached()).toEqual([{ id: 1 }]);
  });

  it('leaves nothing in the query cache of a unit that rolls back', async () => {
    const { ambit, rows } = await joined({ cache: { duration: 600_000 } });
    const failing = ambit.run(async () => {
      await rows.insert({ id: 1 });
      expect(await ambit.read(() => rows.find({ cache: true }))).toEqual([{ id: 1 }]);
      await rows.find({ cache: true });
      throw new Error('Late');
    });
    await expect(failing).rejects.toThrow('Late');
    expect(await rows.find({ cache: true })).toEqual([]);
  });
});
