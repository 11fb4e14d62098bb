import type { Store, StoreFactory } from '@ambit/core/internal';
import { createTestDatabase, hasServer, startProxy, type DatabaseProxy } from '@tools/postgres';
import { createAmbit, type Ambit, type AmbitError, type AmbitOptions } from 'ambit-uow';
import { embedded, postgres } from 'ambit-uow/typeorm';
import { memory } from 'ambit-uow/testing';
import { configure } from './unusual-host.js';

export type StoreKind = 'memory' | 'pglite' | 'postgres';

/** The quickest store of this run that speaks SQL. */
export const sqlKind: StoreKind = hasServer ? 'postgres' : 'pglite';

type PostgresOptions = Parameters<typeof postgres>[0];

/** The options of `postgres()` but `url`, and those of the harness. */
export type TestStoreOptions = Partial<PostgresOptions> & {
  /** Statements that make the tables. Without them, or migrations, the mappings make the tables. */
  readonly ddl?: readonly string[];
  /** Connects through a proxy that counts round trips and causes faults. */
  readonly proxy?: boolean;
  /** Settings of the database, on PostgreSQL. */
  readonly settings?: object;
  readonly ambit?: Omit<AmbitOptions, 'databases'>;
};

export interface TestStore {
  readonly kind: StoreKind;
  readonly ambit: Ambit;
  /** The database itself, past any proxy. Only PostgreSQL has one. */
  readonly url: string;
  readonly proxy: DatabaseProxy;
  /** What `onWarning` has received. */
  readonly warnings: AmbitError[];
  /** Runs one statement outside every unit. Not on memory. */
  sql<Row = any>(text: string, values?: readonly unknown[]): Promise<Row[]>;
  /** Empties every table, and forgets the warnings and the proxy's count. */
  reset(): Promise<void>;
  close(): Promise<void>;
}

/** Opens an Ambit on an empty database of its own. */
export async function openStore(kind: StoreKind, options: TestStoreOptions): Promise<TestStore> {
  const { ddl, settings, proxy: proxied, ambit: ambitOptions, ...given } = options;
  const database = kind === 'postgres' ? await createTestDatabase() : undefined;
  if (settings && database?.url) await configure(database.url, settings);
  const proxy = proxied && database?.url ? await startProxy(database.url) : undefined;
  const warnings: AmbitError[] = [];
  const schema = { synchronize: !ddl && !given.migrations, ...given } as any;
  let store: Store;
  const open = async () => {
    const factory = (
      kind === 'memory'
        ? memory(given as any)
        : kind === 'pglite'
          ? embedded(schema)
          : postgres({ url: proxy?.url ?? database?.url, ...schema })
    ) as StoreFactory;
    const main: StoreFactory = {
      ...factory,
      open: async (...args) => (store = await factory.open(...args)),
    };
    const onWarning = (warning: AmbitError) => void warnings.push(warning);
    return createAmbit({ onWarning, ...ambitOptions, databases: { main } });
  };
  const release = async () => {
    await proxy?.close();
    await database?.drop();
  };
  const sql = async (text: string, values: readonly unknown[] = []): Promise<any[]> =>
    (await store.execute!({ text, values })).rows;

  let ambit = await open().catch(async (error: unknown) => {
    await release();
    throw error;
  });
  for (const statement of ddl ?? []) await sql(statement);
  return {
    kind,
    get ambit() {
      return ambit;
    },
    url: database?.url as string,
    proxy: proxy as DatabaseProxy,
    warnings,
    sql,
    async reset() {
      proxy?.reset();
      if (kind === 'memory') ambit = await ambit.close().then(open);
      else await sql(EMPTY_TABLES);
      warnings.length = 0;
      proxy?.reset();
    },
    close: () => ambit.close().finally(release),
  };
}

/**
 * Opens a store for the enclosing `describe`, and empties it before each test. Read its properties
 * inside tests and hooks only: on memory, each test has a new `ambit`.
 */
export function useStore(kind: StoreKind, options: TestStoreOptions): TestStore {
  let store: TestStore | undefined;
  beforeAll(async () => void (store = await openStore(kind, options)));
  beforeEach(() => store?.reset());
  afterAll(() => store?.close());
  return new Proxy({} as TestStore, {
    get: (_, name) => (name === 'kind' ? kind : Reflect.get(store as TestStore, name)),
  });
}

// Deleting is far quicker than truncating, on tables this small. Sequences run on.
const EMPTY_TABLES = `do $$
  declare name text;
  begin
    set local session_replication_role = replica;
    for name in
      select format('%I.%I', schemaname, tablename) from pg_tables
      where schemaname not in ('pg_catalog', 'information_schema') and tablename not like '%migrations'
    loop execute 'delete from ' || name; end loop;
  end $$`;
