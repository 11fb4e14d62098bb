// Runs a context's migrations on an empty PGlite, and prints the statements that would make it fit
// the mappings. They go to descriptor 3, since a migration may print too.
import { writeFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { PGlite } from '@electric-sql/pglite';
import { DataSource } from 'typeorm';

const [root = '', name = ''] = process.argv.slice(2);
const database = new PGlite();
try {
  const source = await new DataSource({
    type: 'postgres',
    driver: driverOf(database),
    entities: (await load('mappings/entities.ts'))[`${name}Entities`],
    migrations: (await load('migrations/migrations.ts'))[`${name}Migrations`],
    entitySkipConstructor: true,
    installExtensions: false,
    uuidExtension: 'pgcrypto',
  }).initialize();
  await source.runMigrations({ transaction: 'each' });
  const { upQueries, downQueries } = await source.driver.createSchemaBuilder().log();
  writeFileSync(3, JSON.stringify({ up: upQueries, down: downQueries.toReversed() }));
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  await database.close();
}

/**
 * @param {string} path
 * @returns {Promise<Record<string, never[]>>}
 */
function load(path) {
  return import(pathToFileURL(resolve(root, 'infrastructure/src', path)).href);
}

/**
 * Stands in for `pg`. All of its clients are one session, which is safe while they take turns.
 * @param {PGlite} engine
 * @returns {object}
 */
function driverOf(engine) {
  const ignore = () => undefined;
  /** @type {(text: string, values?: unknown[]) => Promise<unknown>} */
  const query = async (text, values) =>
    values?.length
      ? engine.query(text, values)
      : ((await engine.exec(text)).at(-1) ?? { rows: [] });
  class Pool {
    on = ignore;
    /** @param {(error: null, client: object, release: () => void) => void} done */
    connect(done) {
      done(null, { query, on: ignore, removeListener: ignore }, ignore);
    }
  }
  return { Pool };
}
