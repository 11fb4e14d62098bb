import { PGlite } from '@electric-sql/pglite';
import { DataSource } from 'typeorm';
import { createFoldSql, fold } from '@desk/contracts';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
import { withClient } from '@tools/postgres/server';
import { contexts } from '../contexts.js';
import { entities } from './schema.js';

describeOnServer("the contexts' migrations", () => {
  const migrations = contexts.flatMap((context) => context.migrations);
  let database, source: DataSource;

  /** The statements that would make the database fit the mappings. */
  const drift = async () =>
    (await source.driver.createSchemaBuilder().log()).upQueries.map(({ query }) => query);

  beforeEach(async () => {
    database = await createTestDatabase();
    source = await new DataSource({
      type: 'postgres',
      url: database.url,
      entities,
      migrations,
      entitySkipConstructor: true,
    }).initialize();
    await source.runMigrations();
  });
  afterEach(async () => {
    await source.destroy();
    await database.drop();
  });

  it('make exactly the tables that the mappings describe', async () => {
    expect(await drift()).toEqual([]);
  });

  it('would be found out if they drifted', async () => {
    await source.query(`
      alter table sales.orders add note text, alter ship_to_name set not null;
      drop index sales.orders_by_date`);
    const found = (await drift()).join('\n');
    for (const name of ['note', 'ship_to_name', 'orders_by_date']) expect(found).toContain(name);
  });

  it('can all be undone, and run again', async () => {
    for (let left = migrations.length; left > 0; left--) await source.undoLastMigration();
    expect(await source.runMigrations()).toHaveLength(migrations.length);
  });
});

describe('the SQL function fold', () => {
  const LATIN = ['', 'Plain I', 'Côte ÉTÉ', 'Größe Ærø\n'];
  const ANY = [...LATIN, 'Łódź İzmir', 'e\u0301 Việt', 'ΟΔΌΣ οδός', 'МОСКВА', 'O’Neil 東京 🍮'];

  async function expectFolds(client, texts: string[]) {
    await client.query(createFoldSql('public'));
    const { rows } = await client.query(
      'select public.fold(text) from unnest($1::text[]) as text',
      [texts],
    );
    expect(rows.map((row) => row.fold)).toEqual(texts.map(fold));
  }

  it('drops case and accents on the embedded database', async () => {
    expect(ANY.slice(2, 8).map(fold)).toEqual([
      'cote ete',
      'grosse aero\n',
      'lodz izmir',
      'e viet',
      'οδοσ οδοσ',
      'москва',
    ]);
    const database = await PGlite.create();
    await expectFolds(database, ANY).finally(() => database.close());
  });

  describeOnServer('on a server', () => {
    it.each([
      ['UTF8', 'C', ANY],
      ['UTF8', 'C.UTF-8', ANY],
      ['SQL_ASCII', 'C', ANY],
      ['LATIN1', 'C', LATIN],
    ])('does the same in %s and the locale %s', async (encoding, locale, texts) => {
      const { url, drop } = await createTestDatabase();
      const name = new URL(url).pathname.slice(1);
      await withClient(process.env['TEST_DATABASE_URL'], async (server) => {
        await server.query(`drop database ${name}`);
        await server.query(
          `create database ${name} template template0 encoding '${encoding}' locale '${locale}'`,
        );
      });
      await withClient(url, (client) => expectFolds(client, texts)).finally(drop);
    });
  });
});
