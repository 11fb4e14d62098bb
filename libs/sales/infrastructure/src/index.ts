export { salesEntities } from './mappings/entities.js';
export { salesMigrations } from './migrations/migrations.js';
export { SalesModule } from './sales.module.js';
