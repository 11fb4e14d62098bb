import type {
  EntityModel,
  Listeners,
  ManagerHost,
  Session,
  SessionOptions,
  Store,
} from '@ambit/core/internal';
import {
  sessionHooksOf,
  TypeOrmListeners,
  unsupported,
  type Mapping,
} from '@ambit/typeorm/internal';
import { needsSql } from './computed.js';
import { noSql } from './failures.js';
import { Generators } from './generators.js';
import { RowVersions } from './row-versions.js';
import { Locks } from './locks.js';
import { MemorySession } from './memory-session.js';
import { MemoryTable } from './memory-table.js';
import { Transaction } from './transaction.js';

export class MemoryStore implements Store {
  readonly models: readonly EntityModel[];
  readonly listeners: Listeners | undefined;
  readonly generators = new Generators();
  private readonly tables: ReadonlyMap<EntityModel, MemoryTable>;
  private readonly needingSql: ReadonlySet<EntityModel>;
  private readonly versions = new RowVersions();
  private readonly locks = new Locks();

  constructor(private readonly mapping: Mapping) {
    for (const hook of sessionHooksOf(mapping.dataSource)) {
      throw unsupported(
        hook,
        'listens to queries or transactions, which the memory store does not send. Leave it out of `subscribers` here.',
      );
    }
    this.models = mapping.models;
    this.needingSql = new Set(mapping.models.filter(needsSql));
    this.listeners = TypeOrmListeners.of(mapping);
    this.tables = MemoryTable.allOf(mapping);
  }

  tableOf(model: EntityModel): MemoryTable {
    if (this.needingSql.has(model)) throw needsSql(model) as Error;
    return this.tables.get(model) as MemoryTable;
  }

  session(options: SessionOptions): Session {
    return new MemorySession(this, new Transaction(this.versions, this.locks, options));
  }

  // Listeners are called through a manager, so there is one, which can reach no database.
  manager(host: ManagerHost): unknown {
    return Object.assign(this.mapping.dataSource.createQueryRunner(), {
      query: (text: string) => host.query(text, []),
      connect: () => Promise.reject(noSql()),
    }).manager;
  }

  async close(): Promise<void> {}
}
