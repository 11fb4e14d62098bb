export { shippingEntities } from './mappings/entities.js';
export { shippingMigrations } from './migrations/migrations.js';
export { StoredShipments } from './repositories/stored-shipments.js';
export { ShippingSettings } from './shipping-settings.js';
export { ShippingModule } from './shipping.module.js';
