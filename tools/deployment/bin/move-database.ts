// Copies the embedded database in the given folder, or the desk's, to the server in DATABASE_URL.
import { join, resolve } from 'node:path';
import { parseArgs } from 'node:util';
import { moveDatabase, SEEDED_BY_DESK } from '../src/move/move-database.js';

const { DATABASE_URL: url, DESK_DATA: data, INIT_CWD: caller = '.' } = process.env;

try {
  const options = { seeded: { type: 'string', multiple: true } } as const;
  const { positionals, values } = parseArgs({ options, allowPositionals: true });
  const [directory = join(data || resolve('.data'), 'database')] = positionals;
  if (!url) throw new Error('Set DATABASE_URL to the database that is to take the rows.');

  const seeded = [...SEEDED_BY_DESK, ...(values.seeded ?? [])];
  const copied = await moveDatabase(resolve(caller, directory), url, seeded);
  for (const [table, rows] of Object.entries(copied))
    console.log(`${String(rows).padStart(10)}  ${table}`);
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
