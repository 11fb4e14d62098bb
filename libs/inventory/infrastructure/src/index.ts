export { InventoryModule } from './inventory.module.js';
export { inventoryEntities } from './mappings/entities.js';
export { inventoryMigrations } from './migrations/migrations.js';
export { StoredProducts } from './repositories/stored-products.js';
