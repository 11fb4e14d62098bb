export { startProxy } from '../proxy/proxy.js';
export type { DatabaseProxy } from '../proxy/proxy.js';
export { withClient } from './connection.js';
export { startServer } from './local-server.js';
export { startPgBouncer } from './pgbouncer.js';
export { findServerBinaries } from './programs.js';
export { freePort, unprivilegedOwner } from './supervised-server.js';
export { createTestDatabase } from './test-database.js';
export { provideTestServer } from './test-server.js';
