import { resolve } from 'node:path';
import type { AmbitOptions } from 'ambit-uow';
import { embedded, postgres } from 'ambit-uow/typeorm';
import { SettingError } from '../start-up/failures.js';
import { entities, migrations } from './schema.js';

export type Database = AmbitOptions['databases'][string];

/** PostgreSQL at `DATABASE_URL`, or else an embedded database in `DESK_DATA`. It migrates itself. */
export function deskDatabase(env: NodeJS.ProcessEnv): Database {
  const url = env['DATABASE_URL'];
  if (!url) {
    const directory = resolve(env['DESK_DATA'] || '.data', 'database');
    return embedded({ entities, migrations, directory });
  }
  // The value is not repeated, since it may hold a password.
  if (!/^postgres(ql)?:\/\//.test(url)) {
    throw new SettingError(
      'DATABASE_URL must look like postgres://user:password@host:5432/database. Unset it to use the embedded database.',
    );
  }
  return postgres({ entities, migrations, url });
}
