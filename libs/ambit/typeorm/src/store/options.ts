import type { Class } from 'ambit-uow';
import type { PoolConfig } from 'pg';
import type { DataSource } from 'typeorm';
import {
  MAPPING_OPTIONS,
  MODEL_OPTIONS,
  type MappingOptions,
  type ModelOptions,
} from '../mapping/options.js';

/** What Ambit may do to the schema at start-up. With neither option it changes nothing. */
export interface SchemaOptions {
  /** TypeORM migrations to run. Processes that start together take turns. */
  readonly migrations?: readonly Class[];
  /** Makes the tables match the mapping, and may drop data to do so. For tests and trials. */
  readonly synchronize?: boolean;
}

interface SessionOptions {
  /** The longest wait for a connection, in ms. Default 10,000. */
  readonly poolTimeout?: number;
  /** Whether to keep statements prepared. By default it does, unless it finds a pooler in between. */
  readonly prepare?: boolean;
  /** Gives each transaction the tenant as the setting `ambit.tenant`, and refuses a role that bypasses policies. */
  readonly rowLevelSecurity?: boolean;
  /** Takes this many keys from a sequence at a time, and keeps the rest for later units. Off by default. */
  readonly keyBlockSize?: number;
}

export interface UrlOptions extends MappingOptions, SchemaOptions, SessionOptions {
  /** `postgres://user:password@host:5432/database`, or a function that gives each tenant's. */
  readonly url: string | ((tenant: string) => string | Promise<string>);
  /** Where `url` is a pooler, the server itself. `LISTEN` needs it. Migrations and cancelling use it. */
  readonly directUrl?: string;
  /** The most connections to one database. Default 10. */
  readonly poolSize?: number;
  /** With a database per tenant, the most pools open at a time. Default 20. */
  readonly maxPools?: number;
  /** The URLs of streaming replicas, for read scopes that ask for one. */
  readonly replicas?: readonly string[];
  /** More options for `pg`, such as `application_name`. Its `password` and `ssl` win over the URL's. */
  readonly connection?: Omit<PoolConfig, 'connectionString' | 'max' | 'pipeline' | 'query_timeout'>;
}

export interface DataSourceOptions extends ModelOptions, SessionOptions {
  /** The application's own, initialized. Ambit uses its pool and its mappings, and never closes it. */
  readonly dataSource: DataSource;
  /** Those of its entities that Ambit is to track, with all that they relate to. Default all. */
  readonly entities?: MappingOptions['entities'];
  /** Makes the data source's own manager and repositories run in the ambient scope, when there is one. */
  readonly joinRepositories?: boolean;
}

export type PostgresOptions = UrlOptions | DataSourceOptions;

export interface EmbeddedOptions
  extends MappingOptions, SchemaOptions, Pick<SessionOptions, 'poolTimeout'> {
  /** Where the data is kept. Without it, the data is in memory. */
  readonly directory?: string;
  /** PGlite's extensions, such as `{ citext }` from `@electric-sql/pglite/contrib/citext`. */
  readonly extensions?: Readonly<Record<string, unknown>>;
}

const OWN_SCHEMA = [...MAPPING_OPTIONS, 'migrations', 'synchronize'];
const SESSION = ['poolTimeout', 'prepare', 'rowLevelSecurity', 'keyBlockSize'];

export const URL_OPTIONS = [
  'url',
  ...OWN_SCHEMA,
  ...SESSION,
  'poolSize',
  'maxPools',
  'replicas',
  'directUrl',
  'connection',
];
export const DATA_SOURCE_OPTIONS = [
  'dataSource',
  'entities',
  ...MODEL_OPTIONS,
  'joinRepositories',
  ...SESSION,
];
export const EMBEDDED_OPTIONS = [...OWN_SCHEMA, 'directory', 'extensions', 'poolTimeout'];
