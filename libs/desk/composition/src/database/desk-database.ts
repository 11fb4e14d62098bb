import { join } from 'node:path';
import type { Database } from 'ambit-uow';
import { embedded, postgres } from 'ambit-uow/typeorm';
import type { DeskSettings } from '../start-up/settings.js';
import { entities, migrations } from './schema.js';

/** PostgreSQL, or else an embedded database in the data folder. It migrates itself. */
export function deskDatabase({ url, poolSize, data }: DeskSettings): Database {
  return url
    ? postgres({ entities, migrations, url, poolSize })
    : embedded({ entities, migrations, directory: join(data, 'database') });
}
