export type { Ambit, AmbitOptions, Plugin, WarningLimits } from './api/ambit.js';
export type { CacheOptions, Lookup } from './api/cache.js';
export type { Database } from './api/database.js';
export type { EventHandler, EventOptions } from './api/events.js';
export type { Filter, Tenancy } from './api/filters.js';
export type { Mapper } from './api/mapper.js';
export type {
  CloseOptions,
  Isolation,
  OpenOptions,
  Propagation,
  ReadOptions,
  RetryPolicy,
  RunOptions,
} from './api/options.js';
export type { MergeData, MergeRules, UniqueValues } from './api/plain-data.js';
export type { Lease, Pool, PoolOptions } from './api/pool.js';
export type { RequestOptions, RequestScope, User } from './api/request.js';
export type {
  Handle,
  Participant,
  Resource,
  ResourceDefinition,
  ResourceScope,
} from './api/resource.js';
export type { UpsertOptions } from './api/set-writes.js';
export type { TimelineEntry, TimelineUnit } from './api/timeline.js';
export type { Change, Class, DatabaseAccess, NamedSchema, OpenUnit, Unit } from './api/unit.js';
export { createAmbit } from './create-ambit.js';
export { openTelemetry } from './features/telemetry/open-telemetry.js';
export type { OpenTelemetryOptions } from './features/telemetry/open-telemetry.js';
export { sqlLog } from './features/telemetry/sql-log.js';
export type { SqlLogOptions } from './features/telemetry/sql-log.js';
export { AmbitError } from './base/ambit-error.js';
export type { AmbitErrorCode } from './base/ambit-error.js';
export { filter } from './features/filters/filter.js';
export { expressScope } from './features/hosts/express.js';
export { fastifyScope } from './features/hosts/fastify.js';
export type { FastifyRequestLike } from './features/hosts/fastify.js';
export { httpStatus } from './features/hosts/http-status.js';
export type { HostOptions } from './features/hosts/options.js';
export { inspector } from './features/inspector/inspector.js';
export type { InspectorOptions } from './features/inspector/inspector.js';
export { createPool } from './features/keyed-pool/keyed-pool.js';
export { UnitOfWork } from './features/decorator/unit-of-work-decorator.js';
export type {
  UnitOfWorkDecorator,
  UnitOfWorkOptions,
} from './features/decorator/unit-of-work-decorator.js';
