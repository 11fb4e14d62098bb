export type { Ambit, AmbitOptions, Plugin, WarningLimits } from './api/ambit.js';
export type { EventHandler, EventOptions } from './api/events.js';
export type {
  CloseOptions,
  Isolation,
  OpenOptions,
  Propagation,
  ReadOptions,
  RetryPolicy,
  RunOptions,
} from './api/options.js';
export type { Lease, Pool, PoolOptions } from './api/pool.js';
export type { RequestOptions, RequestScope, User } from './api/request.js';
export type {
  Handle,
  Participant,
  Resource,
  ResourceDefinition,
  ResourceScope,
} from './api/resource.js';
export type { TimelineEntry, TimelineUnit } from './api/timeline.js';
export type { Change, Class, DatabaseAccess, OpenUnit, Unit } from './api/unit.js';
export { createAmbit } from './create-ambit.js';
export { openTelemetry } from './diagnostics/open-telemetry.js';
export type { OpenTelemetryOptions } from './diagnostics/open-telemetry.js';
export { AmbitError } from './errors/ambit-error.js';
export type { AmbitErrorCode } from './errors/ambit-error.js';
export { expressScope } from './hosts/express.js';
export { fastifyScope } from './hosts/fastify.js';
export type { FastifyRequestLike } from './hosts/fastify.js';
export { httpStatus } from './hosts/http-status.js';
export type { HostOptions } from './hosts/options.js';
export { inspector } from './inspector/inspector.js';
export type { InspectorOptions } from './inspector/inspector.js';
export { createPool } from './lifetime/keyed-pool.js';
export { UnitOfWork } from './scope/unit-of-work-decorator.js';
export type { UnitOfWorkDecorator, UnitOfWorkOptions } from './scope/unit-of-work-decorator.js';
export type { Database } from './store/store.js';
export * from './read-side.js';
