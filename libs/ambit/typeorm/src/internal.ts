// What the other Ambit libraries build on. The package does not export it.
export { sessionHooksOf } from './listeners/session-subscribers.js';
export { computedOf } from './mapping/computed-columns.js';
export { unsupported } from './mapping/unsupported.js';
export { isView } from './mapping/views.js';
export { mappedForeignKeys, mappedUniques } from './mapping/constraints.js';
export type { ForeignKeyConstraint, UniqueConstraint } from './mapping/constraints.js';
export { MAPPING_OPTIONS } from './mapping/options.js';
export type { MappingOptions } from './mapping/options.js';
export { metadataFor, readMapping, tableFor } from './mapping/read-mapping.js';
export type { Mapping } from './mapping/read-mapping.js';
export { columnSql, quote } from './mapping/table.js';
export type { Table } from './mapping/table.js';
export {
  arbiterAmong,
  checkSetWrite,
  guardsOf,
  noArbiter,
  numberKindOf,
  overwritten,
} from './set-write/rules.js';
export type { StoredTable } from './schema/stored-table.js';
export { driverOf } from './store/postgres-store.js';
export type { Driver } from './store/postgres-store.js';
export { TypeOrmListeners } from './listeners/typeorm-listeners.js';
export type { Connection } from './connection/connection.js';
export { ownSql } from './raw-sql/raw-steps.js';
export { SET_FORMATS } from './connection/formats.js';
export type { Borrower, Lender } from './connection/lender.js';
export { POOL_TIMEOUT } from './connection/open-pool.js';
export { ConnectionPool } from './connection/pool.js';
export type { Answer, Reply, Step } from './connection/step.js';

// For the integration tests.
export { PreparedStatements } from './connection/prepared-statements.js';
export { lockDirectory } from './embedded/directory-lock.js';
export { cursorOf } from './projection/keyset.js';
export { finishCommitted } from './two-phase/finish-committed.js';
