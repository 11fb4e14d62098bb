export { IdentityModule } from './identity.module.js';
export { identityEntities } from './mappings/entities.js';
export { identityMigrations } from './migrations/migrations.js';
