export {
  describeOnServer,
  describeWithData,
  hasServer,
  itOnServer,
  itWithLocalServer,
  itWithPgBouncer,
  itWithRedis,
} from './jest/conditional-tests.js';
export { sharedData } from './jest/shared-data.js';
export { startProxy } from './proxy/proxy.js';
export type { DatabaseProxy } from './proxy/proxy.js';
export type { Trigger } from './proxy/rules.js';
export { startServer } from './server/local-server.js';
export { startPgBouncer } from './server/pgbouncer.js';
export { startRedis } from './server/redis.js';
export { startReplica } from './server/replica.js';
export type { Server } from './server/server.js';
export { createTestDatabase } from './server/test-database.js';
export type { TestDatabase } from './server/test-database.js';
