export { IdentityModule } from './identity.module.js';
export { identityEntities } from './mappings/entities.js';
export { identityMigrations } from './migrations/migrations.js';
export { StoredPasses } from './repositories/stored-passes.js';
export { StoredUsers } from './repositories/stored-users.js';
