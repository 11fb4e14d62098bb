export { shippingEntities } from './mappings/entities.js';
export { shippingMigrations } from './migrations/migrations.js';
export { ShippingModule } from './shipping.module.js';
export { ShippingSettings } from './shipping-settings.js';
