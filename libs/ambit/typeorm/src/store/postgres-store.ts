import type {
  Broadcast,
  EntityModel,
  ManagerHost,
  QueryResult,
  Session,
  SessionOptions,
  SqlStatement,
  Store,
  UniqueKey,
} from '@ambit/core/internal';
import type pg from 'pg';
import type { DataSource, EntityManager } from 'typeorm';
import { Notifications } from '../cache/notifications.js';
import { toResult, type Reply } from '../connection/step.js';
import { modelsIn } from '../filter/models-in.js';
import { sessionHooksOf, SessionSubscribers } from '../listeners/session-subscribers.js';
import { TypeOrmListeners } from '../listeners/typeorm-listeners.js';
import { unitManager } from '../manager/unit-manager.js';
import type { Mapping } from '../mapping/read-mapping.js';
import type { Backend } from '../session/backend.js';
import { PostgresSession } from '../session/postgres-session.js';
import { rawStep } from '../raw-sql/raw-steps.js';
import { sendAlone } from '../session/send-alone.js';
import { PostgresSharedSession } from '../shared/postgres-shared-session.js';
import { OWN_PARSERS } from '../values/parsers.js';

/** What Ambit's other libraries may do with a store's connections. */
export interface Driver {
  readonly backend: Backend;
  readonly dataSource: DataSource;
  /** Whether it is PGlite, whose one connection everything shares. */
  readonly embedded: boolean;
  /** Whether each tenant has a database, so that `borrow` needs to be told which. */
  readonly perTenant: boolean;
  /** A client from the store's pool. Give it back with `release`, never with the client's own. */
  borrow(
    tenant?: string,
  ): Promise<{ readonly client: pg.PoolClient; release(discard?: boolean): void }>;
  /** A connection outside the pool, as for `LISTEN`. Absent when embedded, and with a database per tenant. */
  readonly connectDirect: (() => Promise<pg.Client>) | undefined;
}

export type DriverTraits = Pick<Driver, 'embedded' | 'perTenant' | 'connectDirect'>;

/** The store port, on PostgreSQL or PGlite. */
export class PostgresStore implements Store {
  readonly models: readonly EntityModel[];
  readonly listeners: TypeOrmListeners | undefined;
  readonly securesRows: boolean;
  readonly perTenant: boolean;
  readonly broadcast: Broadcast | undefined;
  readonly sharedSession: Store['sharedSession'];
  readonly driver: Driver;
  private readonly hasSessionHooks: boolean;

  constructor(
    private readonly mapping: Mapping,
    private readonly backend: Backend,
    traits: DriverTraits,
  ) {
    this.models = mapping.models;
    this.listeners = TypeOrmListeners.of(mapping);
    this.hasSessionHooks = sessionHooksOf(mapping.dataSource).length > 0;
    if (!this.hasSessionHooks)
      this.sharedSession = (options) => new PostgresSharedSession(backend, options);
    this.perTenant = traits.perTenant;
    this.securesRows = backend.rowLevelSecurity;
    this.broadcast = traits.connectDirect && new Notifications(this, traits.connectDirect);
    this.driver = {
      ...traits,
      backend,
      dataSource: mapping.dataSource,
      borrow: (tenant) => backend.lender.borrow({ tenant: () => tenant }),
    };
  }

  session(options: SessionOptions): Session {
    const subscribers = this.hasSessionHooks
      ? new SessionSubscribers(this.mapping.dataSource, options.readOnly, (warning) =>
          this.backend.schema.warn?.(warning),
        )
      : undefined;
    return new PostgresSession(this.backend, options, subscribers);
  }

  manager(host: ManagerHost): EntityManager {
    const manager = unitManager(this.mapping.dataSource, host);
    const subscribers =
      this.hasSessionHooks && (host.session?.() as PostgresSession | undefined)?.subscribers;
    if (subscribers && manager.queryRunner) manager.queryRunner.data = subscribers.data;
    return manager;
  }

  uniqueKeys(model: EntityModel): readonly UniqueKey[] {
    const { schema } = this.backend;
    return schema.knows(model) ? schema.of(model).uniques : [];
  }

  modelsIn(text: string): EntityModel[] {
    return modelsIn(this.mapping, text);
  }

  async execute(statement: SqlStatement, tenant?: string): Promise<QueryResult> {
    const [reply] = await sendAlone(
      this.backend,
      [{ ...rawStep(statement), describe: true, types: OWN_PARSERS }],
      tenant,
    );
    return toResult(reply as Reply);
  }

  close(): Promise<void> {
    return this.backend.lender.close();
  }
}

/** `undefined` for a store that is not PostgreSQL. */
export function driverOf(store: Store): Driver | undefined {
  return (store as Partial<PostgresStore>).driver;
}
