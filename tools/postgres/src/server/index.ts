export { createTestDatabase } from './test-database.js';
export { provideTestServer } from './test-server.js';
