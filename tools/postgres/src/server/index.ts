export { withClient } from './connection.js';
export { startServer } from './local-server.js';
export { startPgBouncer } from './pgbouncer.js';
export { findServerBinaries } from './programs.js';
export { createTestDatabase } from './test-database.js';
export { provideTestServer } from './test-server.js';
