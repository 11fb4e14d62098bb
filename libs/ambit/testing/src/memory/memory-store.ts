import type {
  EntityModel,
  Listeners,
  ManagerHost,
  Row,
  Session,
  SessionOptions,
  SharedSession,
  Store,
  UniqueKey,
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
import { MemorySharedSession } from './memory-shared-session.js';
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

  committedRows(model: EntityModel): Row[] {
    const table = this.tables.get(model) as MemoryTable;
    const found = [...this.versions.keys(table)].map((key) =>
      this.versions.get(table, key, Infinity),
    );
    return found.flatMap((stored) => (stored ? [[...stored.row]] : []));
  }

  /** The tables in which an update may change the rows that refer to it. */
  tablesThatCascadeUpdates(): string[] {
    return [...this.tables.values()]
      .filter(({ referrers }) => referrers.some(({ onUpdate }) => /CASCADE|SET/.test(onUpdate)))
      .map(({ mapped }) => mapped.name);
  }

  uniqueKeys(model: EntityModel): readonly UniqueKey[] {
    const { primaryKey, uniques, partialUniques } = this.tableOf(model);
    return [primaryKey, ...uniques, ...partialUniques];
  }

  session(options: SessionOptions): Session {
    return new MemorySession(this, new Transaction(this.versions, this.locks, options));
  }

  readonly sharedSession = (options: SessionOptions): SharedSession => {
    const transaction = new Transaction(this.versions, this.locks, options);
    return new MemorySharedSession(new MemorySession(this, transaction), transaction);
  };

  // Listeners are called through a manager, so there is one, which can reach no database.
  manager(host: ManagerHost): unknown {
    return Object.assign(this.mapping.dataSource.createQueryRunner(), {
      query: (text: string) => host.query(text, []),
      connect: () => Promise.reject(noSql()),
    }).manager;
  }

  async close(): Promise<void> {}
}
