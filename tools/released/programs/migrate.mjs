// Runs each migration that the installed package exports, and then undoes it.
import { createRequire } from 'node:module';
import { DataSource } from 'typeorm';

const { exports } = createRequire(import.meta.url)('ambit-uow/package.json');
const migrations = [];
for (const subpath of Object.keys(exports).filter((each) => each !== './package.json')) {
  for (const [name, value] of Object.entries(await import(`ambit-uow${subpath.slice(1)}`))) {
    if (name.endsWith('Migrations')) migrations.push(...value);
  }
}

const dataSource = new DataSource({ type: 'postgres', url: process.env.DATABASE_URL, migrations });
await dataSource.initialize();
const { length } = await dataSource.runMigrations({ transaction: 'each' });
for (let undone = 0; undone < length; undone++) await dataSource.undoLastMigration();
await dataSource.destroy();
