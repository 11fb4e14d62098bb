// What Ambit uses of `pg` and TypeORM beyond their documented calls. An upgrade that changes one fails here.
import { describeOnServer } from '@tools/postgres';
import pg from 'pg';
import pgUtils from 'pg/lib/utils.js';
import { DataSource } from 'typeorm';
import { afterTest, entities, newDatabase, NOTES, open } from '../store/notes.js';

async function application() {
  const dataSource = new DataSource({ type: 'postgres', url: await newDatabase(NOTES), entities });
  afterTest(() => dataSource.destroy());
  return dataSource.initialize();
}

describeOnServer('pg', () => {
  it("gives its backend's key, its socket and the server's reports of settings", async () => {
    const client: any = new pg.Client(await newDatabase());
    await client.connect();
    afterTest(() => client.end());
    const reports: unknown[] = [];
    client.connection.on('parameterStatus', (report) => reports.push(report));
    const { rows } = await client.query('select pg_backend_pid() as pid');
    await client.query('set IntervalStyle = iso_8601');
    expect([client.processID, typeof client.secretKey]).toEqual([rows[0].pid, 'number']);
    expect(client.connection.stream.readable).toBe(true);
    expect(reports).toMatchObject([{ parameterName: 'IntervalStyle', parameterValue: 'iso_8601' }]);
  });

  it('spells a date with its offset, and has one parser for all that it leaves as text', () => {
    expect(pgUtils.prepareValue(new Date(2024, 0, 2, 3))).toMatch(
      /^2024-01-02T03:00:00\.000[+-]\d\d:\d\d$/,
    );
    expect(pg.types.getTypeParser(0)).toBe(pg.types.getTypeParser(pg.types.builtins.TEXT));
  });

  it('shows a wrapper of `query` the statements of a pipeline, and calls it back once', async () => {
    const { ambit, notes } = await open({ url: await newDatabase(NOTES) });
    const { query } = pg.Client.prototype;
    afterTest(() => (pg.Client.prototype.query = query));
    const ended: unknown[] = [];
    pg.Client.prototype.query = function (config, callback) {
      const { text } = config;
      config.text = 'select from a_rewritten_text';
      return query.call(this, config, (error, result) => {
        ended.push([text, error?.code]);
        callback(error, result);
      });
    };
    await ambit.run(() => notes.find(1));
    await expect(ambit.read((uow) => uow.sql('select 1 / 0'))).rejects.toThrow(/division/);
    expect(ended).toEqual([
      [expect.stringMatching(/^select[^]*"notes"/), undefined],
      ['BEGIN READ ONLY;\nselect 1 / 0;\nCOMMIT', '22012'],
      ['ROLLBACK', undefined],
    ]);
  });
});

describeOnServer('TypeORM', () => {
  it('keeps its pool and its `pg` on the driver', async () => {
    const { master, postgres } = (await application()).driver as any;
    expect(master).toBeInstanceOf(pg.Pool);
    expect(master.options.max).toBe(10);
    expect(postgres.Query.prototype.handleDataRow).toBeDefined();
  });

  it("sends a runner's statement through the client that `connect` gives", async () => {
    const runner: any = (await application()).driver.createQueryRunner('master');
    runner.connect = async () => ({ query: async (...args) => ({ rows: args }) });
    expect(await runner.query('text', [1])).toEqual(['text', [1]]);
  });
});
