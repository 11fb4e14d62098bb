import { DataSource } from 'typeorm';
import { createTestDatabase, describeOnServer } from '@tools/postgres';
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
      drop index inventory.products_by_name`);
    const found = (await drift()).join('\n');
    for (const name of ['note', 'ship_to_name', 'products_by_name']) expect(found).toContain(name);
  });

  it('can all be undone, and run again', async () => {
    for (let left = migrations.length; left > 0; left--) await source.undoLastMigration();
    expect(await source.runMigrations()).toHaveLength(migrations.length);
  });
});
