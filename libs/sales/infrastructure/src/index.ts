export { salesEntities } from './mappings/entities.js';
export { salesMigrations } from './migrations/migrations.js';
export { StoredCustomers } from './repositories/stored-customers.js';
export { StoredOrders } from './repositories/stored-orders.js';
export { SalesModule } from './sales.module.js';
