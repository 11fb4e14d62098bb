import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { step, type Folder } from '@tools/checks';
import { refuse, type Pair } from '../pair.js';
import { editedMigrations, sqlByMigration, type MigrationSql } from './compare-migrations.js';
import { statementsSentBy } from './sent-sql.js';

const PROGRAM = join(import.meta.dirname, '../../programs/migrate.mjs');

/** Fails if a released migration, of the package or of the desk, sends other SQL today. */
export async function checkMigrations(users: Pair<Folder>, checkouts: Pair<Folder>): Promise<void> {
  await step("the package's migrations send the same SQL", () => {
    for (const user of Object.values(users))
      user.write('migrate.mjs', readFileSync(PROGRAM, 'utf8'));
    return compare(users, 'node', ['migrate.mjs']);
  });
  await step("the desk's migrations send the same SQL", () =>
    compare(checkouts, 'npm', ['run', '-s', 'desk', '--', 'migrate']),
  );
}

async function compare(
  { released, today }: Pair<Folder>,
  program: string,
  args: string[],
): Promise<void> {
  const sqlOf = async (folder: Folder): Promise<MigrationSql> =>
    sqlByMigration(
      await statementsSentBy((url) => folder.runAsync(program, args, { DATABASE_URL: url })),
    );
  refuse(editedMigrations(...(await Promise.all([sqlOf(released), sqlOf(today)]))));
}
