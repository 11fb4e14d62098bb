import { isObject, type StoreFactory } from '@ambit/core/internal';
import type { Database } from 'ambit-uow';
import { openByUrl } from './open-by-url.js';
import { openDataSource } from './open-data-source.js';
import { openEmbedded } from './open-embedded.js';
import type { EmbeddedOptions, PostgresOptions } from './options.js';

/** A PostgreSQL server, for `createAmbit`. */
export function postgres(options: PostgresOptions): Database {
  const factory: StoreFactory = {
    kind: 'postgres',
    open: (warn) =>
      isObject(options) && 'dataSource' in options
        ? openDataSource(options)
        : openByUrl(options, warn),
  };
  return factory;
}

/** PostgreSQL inside this process, through PGlite. It has one connection, and is not for production. */
export function embedded(options: EmbeddedOptions): Database {
  const factory: StoreFactory = { kind: 'embedded', open: () => openEmbedded(options) };
  return factory;
}
