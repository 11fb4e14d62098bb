import { isObject, type StoreFactory } from '@ambit/core/internal';
import type { Database } from 'ambit-uow';
import { openByUrl } from './open-by-url.js';
import { openDataSource } from './open-data-source.js';
import { openEmbedded } from './open-embedded.js';
import type { EmbeddedOptions, PostgresOptions } from './options.js';
import { driverOf } from './postgres-store.js';

/** A PostgreSQL server, for `createAmbit`. */
export function postgres(options: PostgresOptions): Database {
  return database('postgres', (warn) =>
    isObject(options) && 'dataSource' in options
      ? openDataSource(options)
      : openByUrl(options, warn),
  );
}

/** PostgreSQL inside this process, through PGlite. It has one connection, and is not for production. */
export function embedded(options: EmbeddedOptions): Database {
  return database('embedded', () => openEmbedded(options));
}

function database(kind: string, open: StoreFactory['open']): StoreFactory {
  return {
    kind,
    async open(warn) {
      const store = await open(warn);
      driverOf(store)?.backend.schema.reportTo(warn);
      return store;
    },
  };
}
